package io.rls.rule;

import io.rls.Internal;

/** What a rule does with a request that lacks one of its dimensions. */
@Internal
public enum OnMissing {
    IP,
    SKIP,
    DENY
}
