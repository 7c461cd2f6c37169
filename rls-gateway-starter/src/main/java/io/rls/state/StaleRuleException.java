package io.rls.state;

import io.rls.Internal;

/** The stored rule is not the one that the writer expected. Nothing was changed. */
@Internal
public final class StaleRuleException extends RuntimeException {

    private static final long serialVersionUID = 1L;

    public StaleRuleException(String ruleId) {
        super("rule '" + ruleId + "' has changed since it was read; read it again and repeat the change");
    }
}
