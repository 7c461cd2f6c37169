package io.rls.observe;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.rls.Internal;
import io.rls.limit.DecisionListener;
import io.rls.limit.RuleOutcome;
import java.time.Clock;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.LongAdder;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import reactor.core.scheduler.Schedulers;

/** Logs a sample of what shadow rules would deny: a line for each rule every ten seconds at most, off the caller's thread. */
@Internal
public final class ShadowLog implements DecisionListener {

    private static final Logger log = LoggerFactory.getLogger("io.rls.shadow");
    private static final long PAUSE_MS = 10_000;
    private static final int MAX_RULES = 10_000;

    private record Tally(AtomicLong loggedAtMs, LongAdder denials) {}

    private final Clock clock;
    private final Cache<String, Tally> tallies =
            Caffeine.newBuilder().maximumSize(MAX_RULES).build();

    public ShadowLog(Clock clock) {
        this.clock = clock;
    }

    @Override
    public void judged(String ruleId, RuleOutcome outcome, String reason) {
        if (outcome != RuleOutcome.SHADOW_DENIED || !log.isInfoEnabled()) {
            return;
        }
        Tally tally = tallies.get(ruleId, id -> new Tally(new AtomicLong(), new LongAdder()));
        tally.denials().increment();
        long now = clock.millis();
        long last = tally.loggedAtMs().get();
        if (Math.abs(now - last) >= PAUSE_MS && tally.loggedAtMs().compareAndSet(last, now)) {
            long count = tally.denials().sumThenReset();
            Schedulers.boundedElastic()
                    .schedule(() -> log.info(
                            "Shadow rule '{}' would deny a request ({}); {} since its last line",
                            ruleId,
                            reason,
                            count));
        }
    }
}
