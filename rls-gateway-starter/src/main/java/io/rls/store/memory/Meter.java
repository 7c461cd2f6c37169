package io.rls.store.memory;

import io.rls.rule.Algorithm;
import io.rls.rule.Limit;
import io.rls.store.Charge;
import io.rls.store.Verdict;

/** The state of one limiter. Each kind is the twin of a Lua file, and a property test holds the two together. */
abstract sealed class Meter permits Bucket, FixedWindow, SlidingWindow, Places {

    /**
     * What a meter makes of a cost.
     *
     * @param waitMs counted from the time given
     * @param wholeAtMs when it holds nothing any more; the time given if it holds nothing now
     */
    record Reading(Verdict verdict, long left, long waitMs, long wholeAtMs) {}

    /** The last charge. A meter's time never goes back behind it. */
    long chargedAtMs;

    /** From then on it is as good as new, whatever numbers it is read with. */
    long endsAtMs;

    static Meter of(Algorithm algorithm) {
        return switch (algorithm) {
            case TOKEN_BUCKET, LEAKY_BUCKET -> new Bucket();
            case SLIDING_WINDOW -> new SlidingWindow();
            case FIXED_WINDOW -> new FixedWindow();
            case CONCURRENCY -> new Places();
            case UNSUPPORTED -> throw new IllegalArgumentException("an unsupported rule has no counter");
        };
    }

    /** Takes the cost if it fits and {@code commit} is set. The cost is at most {@link Limit#dearest()}. */
    abstract Reading judge(Charge charge, long cost, long timeMs, boolean commit);

    abstract void giveBack(Charge charge, long timeMs);

    /** About how many plain counters' worth of memory it holds. */
    int weight() {
        return 1;
    }
}
