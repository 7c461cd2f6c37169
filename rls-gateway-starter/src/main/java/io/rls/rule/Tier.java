package io.rls.rule;

import io.rls.Internal;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One entry of a rule's {@code overrides}. A number that it does not name stays the rule's. */
@Internal
public record Tier(
        Map<String, List<String>> when,
        @Nullable Long limit,
        @Nullable Long burst,
        @Nullable Quota quota) {}
