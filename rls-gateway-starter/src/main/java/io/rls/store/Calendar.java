package io.rls.store;

import io.rls.Internal;
import io.rls.rule.QuotaPeriod;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.time.ZonedDateTime;

/** The minute, hour, day and month that one instant lies in. It holds for every instant of that minute. */
@Internal
public final class Calendar {

    private static final long MINUTE_MS = 60_000;

    private final ZoneId zone;
    private final long[] starts;
    private final long[] ends;

    public Calendar(ZoneId zone, long epochMs) {
        this.zone = zone;
        ZonedDateTime local = Instant.ofEpochMilli(epochMs).atZone(zone);
        long minute = epochMs - Math.floorMod(epochMs, MINUTE_MS);
        // By elapsed time, so the hour that daylight saving repeats is two periods.
        long hour = minute - local.getMinute() * MINUTE_MS;
        LocalDate day = local.toLocalDate();
        LocalDate month = day.withDayOfMonth(1);
        starts = new long[] {minute, hour, startOf(day), startOf(month)};
        ends = new long[] {
            minute + MINUTE_MS, hour + 60 * MINUTE_MS, startOf(day.plusDays(1)), startOf(month.plusMonths(1))
        };
    }

    private long startOf(LocalDate day) {
        return day.atStartOfDay(zone).toInstant().toEpochMilli();
    }

    /** This calendar if it still holds, else the one that does. */
    public Calendar at(long epochMs) {
        return epochMs >= starts[0] && epochMs < ends[0] ? this : new Calendar(zone, epochMs);
    }

    public long startMs(QuotaPeriod period) {
        return starts[period.index()];
    }

    public long endMs(QuotaPeriod period) {
        return ends[period.index()];
    }
}
