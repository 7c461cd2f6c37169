package io.rls.rule.format;

import io.rls.Internal;

/**
 * One thing wrong with a rule or its document.
 *
 * @param ruleId the rule's id, or its place ({@code #3}) when it has none; empty for the document as a whole
 * @param field such as {@code overrides[0].limit}; empty for the rule as a whole
 * @param message what is wrong and what would be right
 */
@Internal
public record Problem(String ruleId, String field, String message) {

    @Override
    public String toString() {
        String rule = ruleId.isEmpty() ? "" : ruleId.startsWith("#") ? "rule " + ruleId : "rule '" + ruleId + "'";
        String place = rule.isEmpty() || field.isEmpty() ? rule + field : rule + ", " + field;
        return place.isEmpty() ? message : place + ": " + message;
    }
}
