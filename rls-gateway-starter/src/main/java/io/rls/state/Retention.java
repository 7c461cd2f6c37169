package io.rls.state;

import java.time.Duration;

/**
 * How long a deleted or expired entry is remembered, so that no older version of it returns.
 *
 * @param leastMs covers older versions that its writer did not know of, because Redis had just lost them
 */
record Retention(long leastMs, long mostMs) {

    static final Retention DEFAULT =
            new Retention(Duration.ofMinutes(10).toMillis(), Duration.ofDays(7).toMillis());

    boolean isOver(Entry entry, long nowMs) {
        long endedMs = nowMs - entry.endsAtMs();
        return endedMs > mostMs || (endedMs > leastMs && entry.hidesUntilMs() <= nowMs);
    }
}
