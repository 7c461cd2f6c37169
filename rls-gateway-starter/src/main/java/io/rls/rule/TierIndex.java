package io.rls.rule;

import io.rls.rule.Condition.Clause;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Finds the first override that holds, without reading the others. Each is filed under the values of its rarest
 * clause, so a request looks up one value for each dimension in use and tests only what is filed there.
 */
final class TierIndex {

    private record Entry(int position, Condition condition, Limit limit) {}

    private record Shelf(String dimension, Map<String, List<Entry>> byValue) {}

    private final Limit base;
    private final List<Shelf> shelves;

    TierIndex(Rule rule) {
        base = new Limit(rule.allowance(), rule.enforcement());
        Map<List<String>, Integer> uses = new HashMap<>();
        for (Tier tier : rule.overrides()) {
            tier.when().forEach((name, values) -> values.forEach(v -> uses.merge(List.of(name, v), 1, Integer::sum)));
        }
        Comparator<Clause> byRarity = Comparator.comparingInt(clause -> clause.values().stream()
                .mapToInt(value -> uses.getOrDefault(List.of(clause.dimension(), value), 0))
                .max()
                .orElse(0));
        Map<Allowance, Limit> limits = new HashMap<>();
        Map<String, Shelf> byDimension = new HashMap<>();
        int position = 0;
        for (Tier tier : rule.overrides()) {
            Limit limit = limits.computeIfAbsent(
                    rule.allowance().overriddenBy(tier), numbers -> new Limit(numbers, rule.enforcement()));
            Entry entry = new Entry(position++, Condition.of(tier.when()), limit);
            Clause rarest = Collections.min(entry.condition().clauses(), byRarity);
            Shelf shelf = byDimension.computeIfAbsent(rarest.dimension(), name -> new Shelf(name, new HashMap<>()));
            for (String value : rarest.values()) {
                shelf.byValue().computeIfAbsent(value, v -> new ArrayList<>(1)).add(entry);
            }
        }
        shelves = List.copyOf(byDimension.values());
    }

    Limit base() {
        return base;
    }

    Limit limitFor(Dimensions dimensions) {
        Limit limit = base;
        int first = Integer.MAX_VALUE;
        for (int i = 0; i < shelves.size(); i++) {
            Shelf shelf = shelves.get(i);
            for (Entry entry : shelf.byValue().getOrDefault(dimensions.value(shelf.dimension()), List.of())) {
                if (entry.position() < first && entry.condition().holdsFor(dimensions)) {
                    first = entry.position();
                    limit = entry.limit();
                    break;
                }
            }
        }
        return limit;
    }
}
