package io.rls.fleet;

import io.rls.Internal;
import io.rls.limit.DecisionListener;
import io.rls.limit.RuleOutcome;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Predicate;

/** Counts each rule's decisions in memory until they are taken for Redis. Degraded decisions are not counted. */
@Internal
public final class DecisionCounts implements DecisionListener {

    /** Decisions of one rule, or of all. */
    record Count(String ruleId, long allowed, long denied, long shadowDenied) {

        Count plus(Count other) {
            return new Count(ruleId, allowed + other.allowed, denied + other.denied, shadowDenied + other.shadowDenied);
        }

        long sum() {
            return allowed + denied + shadowDenied;
        }
    }

    private record Adders(LongAdder allowed, LongAdder denied, LongAdder shadowDenied) {}

    private final Map<String, Adders> byRule = new ConcurrentHashMap<>();

    @Override
    public void judged(String ruleId, RuleOutcome outcome, String reason) {
        Adders adders = byRule.get(ruleId);
        if (adders == null) {
            adders =
                    byRule.computeIfAbsent(ruleId, id -> new Adders(new LongAdder(), new LongAdder(), new LongAdder()));
        }
        switch (outcome) {
            case ALLOWED -> adders.allowed().increment();
            case DENIED -> adders.denied().increment();
            case SHADOW_DENIED -> adders.shadowDenied().increment();
            case DEGRADED -> {}
        }
    }

    /** Takes what was counted since the last time, and forgets idle rules that no longer exist. */
    List<Count> take(Predicate<String> exists) {
        List<Count> counts = new ArrayList<>();
        byRule.forEach((id, adders) -> {
            Count count = new Count(
                    id,
                    adders.allowed().sumThenReset(),
                    adders.denied().sumThenReset(),
                    adders.shadowDenied().sumThenReset());
            if (count.sum() > 0) {
                counts.add(count);
            } else if (!exists.test(id)) {
                byRule.remove(id);
            }
        });
        return counts;
    }
}
