package io.rls.store;

import io.rls.Internal;

/** What a store does with the charges of one request. */
@Internal
public enum Action {
    /** Charges all of them or none. A shadow charge follows the others and never holds them back. */
    TAKE(0),
    /** Judges a request that is already denied elsewhere: nothing is charged, but breakers see it. */
    TRY(1),
    /** Reads, and changes nothing. */
    PEEK(2),
    /** Forgets the counter with its quotas and breaker, and reads it. */
    RESET(3),
    /** Returns what {@link #TAKE} charged, quotas included, as far as it still counts. */
    GIVE_BACK(4),
    /** Frees a concurrency place and leaves the quotas charged. It is safe to repeat. */
    RELEASE(5),
    /** Extends a concurrency lease. */
    RENEW(6);

    private final int code;

    Action(int code) {
        this.code = code;
    }

    /** Whether it acts on an earlier charge, whose receipt it needs. */
    public boolean followsUp() {
        return code >= GIVE_BACK.code;
    }

    /** Its number in the script's input. */
    public int code() {
        return code;
    }
}
