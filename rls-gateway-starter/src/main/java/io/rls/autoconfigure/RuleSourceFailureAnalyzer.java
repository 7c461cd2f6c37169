package io.rls.autoconfigure;

import io.rls.source.SourceStartException;
import org.springframework.boot.diagnostics.AbstractFailureAnalyzer;
import org.springframework.boot.diagnostics.FailureAnalysis;

/** Shows a source's problems, such as its bad rules, in place of a stack trace. */
final class RuleSourceFailureAnalyzer extends AbstractFailureAnalyzer<SourceStartException> {

    @Override
    protected FailureAnalysis analyze(Throwable failure, SourceStartException cause) {
        return new FailureAnalysis(cause.getMessage(), cause.action(), cause);
    }
}
