package io.rls.rule.format;

import java.util.ArrayList;
import java.util.List;

/** Collects what is wrong with one document, so that all of it is reported at once. */
final class Problems {

    private static final int MAX_LISTED = 100;
    private static final int MAX_QUOTED = 60;

    private final String source;
    private final List<Problem> listed = new ArrayList<>();
    private int total;
    private String ruleId = "";

    Problems(String source) {
        this.source = source;
    }

    /** Names the rule that the following problems belong to. */
    void enterRule(String id) {
        ruleId = id;
    }

    void add(String field, String message) {
        if (total++ < MAX_LISTED) {
            listed.add(new Problem(ruleId, field, message));
        }
    }

    int count() {
        return total;
    }

    boolean isFull() {
        return total >= MAX_LISTED;
    }

    void throwIfAny() {
        if (total > 0) {
            throw new InvalidRulesException(source, listed, total);
        }
    }

    static boolean isInvisible(int c) {
        return Character.isISOControl(c)
                || Character.getType(c) == Character.FORMAT
                || Character.getType(c) == Character.SURROGATE
                || (c != ' ' && Character.isSpaceChar(c));
    }

    static String quote(String text) {
        return "'" + printable(text, MAX_QUOTED) + "'";
    }

    static String printable(String text) {
        return printable(text, MAX_QUOTED);
    }

    /** A user's text made fit for one line of a log: shortened, and with invisible characters spelled out. */
    static String printable(String text, int maxLength) {
        StringBuilder shown = new StringBuilder();
        text.codePoints()
                .limit(maxLength)
                .forEach(c -> shown.append(isInvisible(c) ? String.format("\\u%04x", c) : Character.toString(c)));
        return text.codePointCount(0, text.length()) > maxLength ? shown + "..." : shown.toString();
    }
}
