package io.rls.rule;

import io.rls.Internal;

/** Settings of the breaker that shuts out a client who keeps hitting its limit. */
@Internal
public record Breaker(
        boolean enabled,
        long rlDenyThreshold,
        long rlDenyWindowMs,
        long minOpenMs,
        long halfOpenProbePercent,
        long halfOpenMinPass,
        long halfOpenMaxFail) {

    public static final Breaker DEFAULTS = new Breaker(false, 20, 10_000, 8_000, 10, 5, 3);
}
