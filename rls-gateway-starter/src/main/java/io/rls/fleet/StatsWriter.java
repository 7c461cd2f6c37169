package io.rls.fleet;

import io.lettuce.core.api.sync.RedisCommands;
import io.rls.rule.RuleSnapshot;
import io.rls.source.RuleRegistry;
import io.rls.state.LuaScript;
import io.rls.state.StateLink;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Adds this node's counts to Redis. What Redis does not confirm is lost rather than counted twice. */
final class StatsWriter {

    /** The id that the sum over all rules is kept under. */
    static final String TOTAL = "";

    private static final LuaScript SCRIPT = LuaScript.beside(StatsWriter.class, "count.lua");
    private static final String KEEP_SECONDS = Long.toString(FleetStats.SPAN_MS / 1000 + 60);
    private static final int RULES_A_FLUSH = 1000;
    private static final int RULES_A_CALL = 200;

    private final DecisionCounts counts;
    private final FleetKeys keys;
    private final RuleRegistry registry;
    private final Map<String, DecisionCounts.Count> waiting = new LinkedHashMap<>();

    StatsWriter(DecisionCounts counts, FleetKeys keys, RuleRegistry registry) {
        this.counts = counts;
        this.keys = keys;
        this.registry = registry;
    }

    void flush(RedisCommands<String, String> redis, long nowMs) {
        DecisionCounts.Count total = new DecisionCounts.Count(TOTAL, 0, 0, 0);
        for (DecisionCounts.Count count : take()) {
            total = total.plus(count);
            waiting.merge(count.ruleId(), count, DecisionCounts.Count::plus);
        }
        if (waiting.isEmpty()) {
            return;
        }
        List<DecisionCounts.Count> due = new ArrayList<>(List.of(total));
        // When too many rules are active, half of the places go to the busiest and half to those that waited longest.
        move(waiting.values().stream().sorted(Comparator.comparingLong(count -> -count.sum())), due);
        move(waiting.values().stream(), due);
        for (int from = 0; from < due.size(); from += RULES_A_CALL) {
            List<String> arguments = new ArrayList<>(List.of(KEEP_SECONDS));
            for (DecisionCounts.Count count : due.subList(from, Math.min(due.size(), from + RULES_A_CALL))) {
                Collections.addAll(
                        arguments,
                        count.ruleId(),
                        Long.toString(count.allowed()),
                        Long.toString(count.denied()),
                        Long.toString(count.shadowDenied()));
            }
            StateLink.run(redis, SCRIPT, List.of(keys.step(nowMs), keys.ranking(nowMs)), arguments);
        }
    }

    private void move(Stream<DecisionCounts.Count> candidates, List<DecisionCounts.Count> due) {
        for (DecisionCounts.Count count : candidates.limit(RULES_A_FLUSH / 2).toList()) {
            waiting.remove(count.ruleId());
            due.add(count);
        }
    }

    /** Counts kept through an outage would show as one false spike at its end. */
    void discard() {
        take();
        waiting.clear();
    }

    private List<DecisionCounts.Count> take() {
        RuleSnapshot rules = registry.snapshot();
        return counts.take(id -> rules.byId(id) != null);
    }
}
