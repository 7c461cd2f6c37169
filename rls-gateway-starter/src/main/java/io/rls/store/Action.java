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
    /** Returns what {@link #TAKE} charged, as far as it still counts. */
    GIVE_BACK(3),
    /** Extends a concurrency lease. */
    RENEW(4),
    /** Forgets the counter with its quotas and breaker. */
    RESET(5);

    private final int code;

    Action(int code) {
        this.code = code;
    }

    /** Its number in the script's input. */
    public int code() {
        return code;
    }
}
