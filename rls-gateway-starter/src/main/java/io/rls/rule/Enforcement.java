package io.rls.rule;

import io.rls.Internal;
import org.jspecify.annotations.Nullable;

/**
 * Whether and how a rule's denials take effect.
 *
 * @param breaker null when the rule names none
 * @param failPolicy null to follow {@code rls.fail-policy}
 */
@Internal
public record Enforcement(
        boolean enabled,
        boolean shadow,
        @Nullable Breaker breaker,
        @Nullable FailPolicy failPolicy) {

    public static final Enforcement DEFAULT = new Enforcement(true, false, null, null);
}
