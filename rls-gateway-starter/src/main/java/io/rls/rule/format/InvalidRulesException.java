package io.rls.rule.format;

import io.rls.Internal;
import java.util.List;

/** Rules were refused. The message names the source and lists the problems, one a line. */
@Internal
public final class InvalidRulesException extends RuntimeException {

    private static final long serialVersionUID = 1L;

    private final transient List<Problem> problems;

    InvalidRulesException(String source, List<Problem> problems, int total) {
        super(describe(source, problems, total));
        this.problems = List.copyOf(problems);
    }

    /** For a document that cannot be read as far as its rules. */
    public InvalidRulesException(String source, String message) {
        this(source, List.of(new Problem("", "", message)), 1);
    }

    private static String describe(String source, List<Problem> problems, int total) {
        if (total == 1) {
            return source + ": " + problems.get(0);
        }
        StringBuilder text = new StringBuilder(source + " has " + total + " problems:");
        problems.forEach(problem -> text.append("\n  - ").append(problem));
        if (total > problems.size()) {
            text.append("\n  and ").append(total - problems.size()).append(" more");
        }
        return text.toString();
    }

    /** In the order found. Of a great many, only the first are kept. */
    public List<Problem> problems() {
        return problems;
    }
}
