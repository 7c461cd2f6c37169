package io.rls.rule.format;

import io.rls.Internal;
import io.rls.rule.Rule;
import org.jspecify.annotations.Nullable;

/**
 * What could be made of a stored rule.
 *
 * @param rule null when not even its id and selecting fields can be read
 * @param problem null when the rule was read in full
 */
@Internal
public record StoredRule(@Nullable Rule rule, @Nullable String problem) {}
