package io.rls.store;

import io.rls.Internal;
import io.rls.rule.QuotaPeriod;
import org.jspecify.annotations.Nullable;

/**
 * A store's answer to one charge.
 *
 * @param period the quota that is reported, or null for the limiter: the one with the longest wait in a denial, else
 *     the one with least left
 * @param left the least left of limiter and quotas
 * @param waitMs denied: until the same charge would pass; allowed: until its turn under pacing
 * @param resetMs until what is reported is whole again
 * @param receipt what giving back needs; null when nothing was charged
 */
@Internal
public record Outcome(
        Verdict verdict,
        @Nullable QuotaPeriod period,
        long left,
        long waitMs,
        long resetMs,
        @Nullable Receipt receipt) {

    public static final Outcome FAILED = new Outcome(Verdict.FAILED, null, 0, 0, 0, null);
    public static final Outcome OVERLOADED = new Outcome(Verdict.OVERLOADED, null, 0, 0, 0, null);

    /** The answer to an action that has nothing to report. */
    public static final Outcome DONE = new Outcome(Verdict.ALLOWED, null, 0, 0, 0, null);
}
