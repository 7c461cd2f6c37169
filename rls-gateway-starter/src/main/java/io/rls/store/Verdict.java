package io.rls.store;

import io.rls.Internal;

/** What became of one charge. */
@Internal
public enum Verdict {
    ALLOWED,
    LIMIT_REACHED,
    BURST_REACHED,
    /** No wait would help. */
    NEVER_FITS,
    QUOTA_REACHED,
    BREAKER_TRIPPED,
    BREAKER_OPEN,
    PROBE_DROPPED,
    /** The store gave no answer. The charge may have been made, at most once. */
    FAILED,
    /** The store is well, but more was waiting than this node could send. */
    OVERLOADED;

    public boolean answered() {
        return this != FAILED && this != OVERLOADED;
    }

    public boolean denied() {
        return this != ALLOWED && answered();
    }
}
