package io.rls.rule;

import io.rls.Internal;

/** How a counter admits requests. */
@Internal
public enum Algorithm {
    TOKEN_BUCKET("token_bucket", "no_tokens"),
    SLIDING_WINDOW("sliding_window", "exceeded"),
    LEAKY_BUCKET("leaky_bucket", "overflow"),
    FIXED_WINDOW("fixed_window", "exceeded"),
    CONCURRENCY("concurrency", "exceeded"),
    /** Stands for a stored rule from a newer release. Nobody can write it, and the fail policy decides for it. */
    UNSUPPORTED("unsupported", "algorithm");

    private final String id;
    private final String allowedReason;
    private final String deniedReason;

    Algorithm(String id, String denial) {
        this.id = id;
        this.allowedReason = id + "_allowed";
        this.deniedReason = id + "_" + denial;
    }

    /** The name in a rule. It is part of counter keys, so it never changes. */
    public String id() {
        return id;
    }

    public String allowedReason() {
        return allowedReason;
    }

    public String deniedReason() {
        return deniedReason;
    }
}
