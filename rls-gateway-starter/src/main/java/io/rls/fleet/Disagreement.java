package io.rls.fleet;

import io.rls.Internal;
import io.rls.rule.Rule;
import java.util.List;

/** A rule id that live nodes define differently. The variant that most of them have comes first. */
@Internal
public record Disagreement(String ruleId, List<Variant> variants) {

    /** One definition, and the ids of the nodes that have it. */
    @Internal
    public record Variant(List<String> nodes, Rule rule) {}
}
