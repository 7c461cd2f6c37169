package io.rls.store.redis;

import static org.assertj.core.api.Assertions.assertThat;

import io.rls.rule.Algorithm;
import io.rls.rule.Allowance;
import io.rls.rule.Enforcement;
import io.rls.rule.Limit;
import io.rls.rule.Quota;
import io.rls.store.Action;
import io.rls.store.Charge;
import io.rls.store.CounterKey;
import io.rls.testing.RedisServer;
import java.nio.charset.StandardCharsets;
import java.time.ZoneOffset;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** On Redis's own clock, where a token takes an hour, so that the time the test takes does not show. */
class ExpiryTest {

    private static final long HOUR_MS = 3_600_000;
    private static final long LEEWAY_MS = 60_000;
    private static final CounterKey KEY = new CounterKey(1, 2, 0);

    @AutoClose
    private final RedisServer redis = RedisServer.start();

    private static Limit bucket(long windowMs) {
        return new Limit(
                new Allowance(Algorithm.TOKEN_BUCKET, 500, windowMs, 0, 1000, 0, Quota.NONE), Enforcement.DEFAULT);
    }

    @Test
    void aBucketsKeyLivesUntilItIsFullAgainAlsoUnderAShorterWindow() {
        try (TestStore opened = TestStore.open(redis.properties(), ZoneOffset.UTC, () -> 0)) {
            for (int request = 1; request <= 50; request++) {
                takeAndCheck(opened, bucket(500 * HOUR_MS));
            }
            for (int request = 1; request <= 50; request++) {
                takeAndCheck(opened, bucket(50 * HOUR_MS));
            }
        }
    }

    private void takeAndCheck(TestStore opened, Limit limit) {
        Charge charge = new Charge(KEY, limit, 1, false);
        CompletableFuture<Void> answered = new CompletableFuture<>();
        opened.store().apply(Action.TAKE, List.of(charge), () -> answered.complete(null));
        answered.join();
        long neededMs = charge.outcome().resetMs();
        assertThat(redis.commands().pttl(new String(TestStore.KEYS.counterKey(KEY), StandardCharsets.UTF_8)))
                .isBetween(neededMs - LEEWAY_MS, neededMs + LEEWAY_MS);
    }
}
