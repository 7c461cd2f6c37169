package io.rls.limit;

import io.rls.Internal;
import org.jspecify.annotations.Nullable;

/** Redis gave no answer to something that no fail policy can stand in for. */
@Internal
public final class StoreUnavailableException extends RuntimeException {

    private static final long serialVersionUID = 1;

    StoreUnavailableException(@Nullable String cause) {
        super("Redis gave no answer" + (cause == null ? "" : ": " + cause));
    }
}
