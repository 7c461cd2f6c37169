package io.rls.limit;

import io.rls.Internal;

/** What one rule made of one request, as operators count it. */
@Internal
public enum RuleOutcome {
    ALLOWED,
    DENIED,
    SHADOW_DENIED,
    DEGRADED
}
