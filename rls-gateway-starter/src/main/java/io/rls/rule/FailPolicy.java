package io.rls.rule;

import io.rls.Internal;

/** Who decides when Redis gives no answer. */
@Internal
public enum FailPolicy {
    OPEN,
    CLOSED,
    LOCAL
}
