package io.rls.state;

import io.rls.Internal;

/** Redis did not answer, or did not confirm a write. Such a write may still have been made, whole or in part. */
@Internal
public final class StateUnavailableException extends RuntimeException {

    private static final long serialVersionUID = 1L;

    public StateUnavailableException(String message) {
        super(message);
    }
}
