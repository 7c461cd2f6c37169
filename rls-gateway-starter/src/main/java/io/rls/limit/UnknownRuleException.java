package io.rls.limit;

/** No rule in force has the id that a check named. */
public final class UnknownRuleException extends RuntimeException {

    private static final long serialVersionUID = 1;

    UnknownRuleException(String ruleId) {
        super("no rule has the id '" + ruleId + "'");
    }
}
