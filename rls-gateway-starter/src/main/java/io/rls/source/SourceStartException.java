package io.rls.source;

import io.rls.Internal;

/** A rule source keeps the application from starting. */
@Internal
public final class SourceStartException extends RuntimeException {

    private static final long serialVersionUID = 1L;

    private final String action;

    public SourceStartException(String message, String action) {
        super(message);
        this.action = action;
    }

    /** What the user can do about it. */
    public String action() {
        return action;
    }
}
