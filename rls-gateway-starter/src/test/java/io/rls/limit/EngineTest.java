package io.rls.limit;

import static org.assertj.core.api.Assertions.assertThat;

import io.rls.access.AddressRange;
import io.rls.access.AddressSet;
import io.rls.access.IpList;
import io.rls.store.Action;
import io.rls.store.Charge;
import io.rls.store.CounterStore;
import io.rls.store.StoreStatus;
import io.rls.store.redis.TestStore;
import io.rls.testing.RedisServer;
import io.rls.testing.TestClock;
import java.time.Duration;
import java.time.Instant;
import java.time.YearMonth;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import reactor.test.StepVerifier;

/** The engine on a real Redis and Redis's own clock, while the node's clock stands still somewhere else. */
class EngineTest {

    private static RedisServer redis;
    private static TestStore opened;

    private final TestClock clock = new TestClock();
    private final AtomicInteger asked = new AtomicInteger();
    private Node node;

    @BeforeAll
    static void connect() {
        redis = RedisServer.start();
        opened = TestStore.open(redis.properties(), ZoneOffset.UTC, () -> 0);
    }

    @AfterAll
    static void disconnect() {
        opened.close();
        redis.close();
    }

    @BeforeEach
    void countCalls() {
        redis.flush();
        CounterStore counted = new CounterStore() {
            @Override
            public void apply(Action action, List<Charge> charges, Runnable done) {
                asked.incrementAndGet();
                opened.store().apply(action, charges, done);
            }

            @Override
            public StoreStatus status() {
                return opened.store().status();
            }
        };
        node = new Node(counted, clock);
    }

    @Test
    void aDenialIsRepeatedFromMemoryForASecondWithTheWaitThatIsLeft() {
        node.rules("limit: 1, window: 1h");
        node.ask("ann");
        long wait = node.ask("ann").retryAfterMs();
        clock.advance(999);
        assertThat(node.ask("ann").retryAfterMs()).isEqualTo(wait - 999);
        assertThat(asked).hasValue(2);
        clock.advance(1);
        node.ask("ann");
        assertThat(asked).hasValue(3);
    }

    @Test
    void aDenialIsNotRepeatedForACheaperRequestOrAChangedRule() {
        node.rules("limit: 3, window: 1h");
        node.ask("ann", 2);
        assertThat(node.ask("ann", 2).allowed()).isFalse();
        assertThat(node.passes(2, "ann")).isEqualTo(1);
        assertThat(node.rules("limit: 4, window: 1h").passes(2, "ann")).isEqualTo(1);
    }

    @Test
    void denialsThatMayEndAnyMomentOrFeedABreakerAreNeverRepeated() {
        for (String fields : List.of("algo: concurrency", "chargeOn: [401]", "breaker: {enabled: true}")) {
            asked.set(0);
            node.rules("limit: 1, window: 1h, " + fields).passes(5, fields);
            assertThat(asked).as(fields).hasValue(5);
        }
    }

    @Test
    void anOpenBreakerIsRepeated() {
        node.rules("limit: 1, window: 1h, breaker: {enabled: true, rlDenyThreshold: 1}");
        node.passes(50, "ann");
        assertThat(asked).hasValue(3);
    }

    @Test
    void quotasFollowRedissCalendarWhenTheNodesClockIsOff() {
        node.rules("limit: 100, window: 1s, quota: {perMonth: 1}");
        for (long offMs : List.of(5000L, -5000L, Duration.ofDays(45).toMillis())) {
            clock.set(Instant.now().plusMillis(offMs));
            node.ask("off" + offMs);
            long before = System.currentTimeMillis();
            long wait = node.ask("off" + offMs).retryAfterMs();
            long monthEnd = YearMonth.now(ZoneOffset.UTC)
                    .plusMonths(1)
                    .atDay(1)
                    .atStartOfDay(ZoneOffset.UTC)
                    .toInstant()
                    .toEpochMilli();
            assertThat(monthEnd - wait).isBetween(before, System.currentTimeMillis());
        }
    }

    @Test
    void everyKeyExpiresHasABoundedLengthAndHoldsNoValue() {
        node.rules(
                "limit: 5, window: 1m, dims: [api_key]",
                "limit: 5, window: 1m, dims: [api_key], algo: concurrency",
                "limit: 5, window: 1s, dims: [api_key], quota: {perHour: 9}");
        node.send(Map.of("api_key", "secret".repeat(1000)), 1).join();
        assertThat(redis.commands().keys("*")).hasSizeGreaterThanOrEqualTo(4).allSatisfy(key -> {
            assertThat(key).hasSizeLessThan(50).doesNotContain("secret");
            assertThat(redis.commands().ttl(key)).isNotEqualTo(-1).isLessThan(3603);
        });
    }

    @Test
    void differentValuesNeverShareACounter() {
        node.rules("limit: 1, window: 1h, dims: [x, y]");
        List<Map<String, String>> clients = List.of(
                Map.of("x", "a", "y", "bc"),
                Map.of("x", "ab", "y", "c"),
                Map.of("x", "\ud800", "y", "c"),
                Map.of("x", "?", "y", "c"),
                Map.of("x", "192.0.2.1", "y", "c"),
                Map.of("ip", "192.0.2.1", "y", "c"));
        assertThat(clients).allMatch(dims -> node.send(dims, 1).join().allowed());
        assertThat(clients).noneMatch(dims -> node.send(dims, 1).join().allowed());
    }

    @Test
    void whereFailedRulesDifferInPolicyADenialWinsAndTakesNothing() {
        TestStore closed = TestStore.open(redis.properties(), ZoneOffset.UTC, () -> 0);
        closed.close();
        Node cut = new Node(closed.store(), clock);
        String local = "limit: 1, window: 1h, failPolicy: local";
        cut.rules(local, "limit: 1, window: 1h", "limit: 1, window: 1h, failPolicy: closed");
        assertThat(cut.ask("ann").reason()).isEqualTo("fail_closed");
        cut.rules(local, "limit: 1, window: 1h", "limit: 1, window: 1h, failPolicy: closed, shadow: true");
        assertThat(cut.passes(2, "ann")).isEqualTo(1);
        assertThat(cut.ask("bob")).matches(ruling -> ruling.degraded() && !ruling.hasHeaders());
    }

    @Test
    void applicationsCheckARuleByName() {
        node.rules("limit: 5, window: 1h, cost: 2, dims: [tenant]", "limit: 1, window: 1h, algo: concurrency");
        RateLimiter limiter = node.limiter;
        assertThat(limiter.check("a", Map.of("tenant", "acme")).block().remaining())
                .isEqualTo(3);
        assertThat(limiter.check("a", Map.of("tenant", "acme"), 3).block().remaining())
                .isZero();
        assertThat(limiter.check("a", Map.of()).block().reason()).isEqualTo("dim_hash_failed");
        node.lists.stored(IpList.BLACKLIST).put(AddressRange.parse("192.0.2.0/24"), AddressSet.FOREVER);
        assertThat(limiter.check("a", Map.of("ip", "192.0.2.1")).block().reason())
                .isEqualTo("ip_in_blacklist");
        StepVerifier.create(limiter.check("nobody", Map.of())).verifyError(UnknownRuleException.class);
        StepVerifier.create(limiter.check("a", Map.of(), -1)).verifyError(IllegalArgumentException.class);
        StepVerifier.create(limiter.check("b", Map.of())).verifyError(IllegalArgumentException.class);
    }
}
