package io.rls.rule;

import java.util.List;
import java.util.Map;
import java.util.Set;

/** A {@code when}: it holds if every dimension has one of its values. */
record Condition(List<Clause> clauses) {

    record Clause(String dimension, Set<String> values) {}

    static Condition of(Map<String, List<String>> when) {
        return new Condition(when.entrySet().stream()
                .map(entry -> new Clause(entry.getKey(), Set.copyOf(entry.getValue())))
                .toList());
    }

    boolean holdsFor(Dimensions dimensions) {
        for (int i = 0; i < clauses.size(); i++) {
            Clause clause = clauses.get(i);
            String value = dimensions.value(clause.dimension());
            if (value == null || !clause.values().contains(value)) {
                return false;
            }
        }
        return true;
    }
}
