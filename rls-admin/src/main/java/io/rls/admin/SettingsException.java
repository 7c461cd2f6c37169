package io.rls.admin;

import io.rls.Internal;
import org.springframework.boot.diagnostics.AbstractFailureAnalyzer;
import org.springframework.boot.diagnostics.FailureAnalysis;

/** A reason not to start, with what the operator can do about it. */
@Internal
public final class SettingsException extends RuntimeException {

    private static final long serialVersionUID = 1;

    private final String action;

    public SettingsException(String problem, String action) {
        super(problem);
        this.action = action;
    }

    /** Prints the two sentences in place of a stack trace. */
    static final class Analyzer extends AbstractFailureAnalyzer<SettingsException> {

        @Override
        protected FailureAnalysis analyze(Throwable rootFailure, SettingsException cause) {
            return new FailureAnalysis(cause.getMessage(), cause.action, cause);
        }
    }
}
