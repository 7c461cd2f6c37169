package io.rls.rule;

import io.rls.Internal;
import java.util.List;

/** A calendar period that a quota runs by. */
@Internal
public enum QuotaPeriod {
    MINUTE("perMinute", "quota_exceeded:min", 60_000L),
    HOUR("perHour", "quota_exceeded:hour", 3_600_000L),
    DAY("perDay", "quota_exceeded:day", 86_400_000L),
    MONTH("perMonth", "quota_exceeded:month", 30 * 86_400_000L);

    /** Shortest first, which is also the order in which counts are stored. */
    public static final List<QuotaPeriod> ALL = List.of(MINUTE, HOUR, DAY, MONTH);

    private final String field;
    private final String deniedReason;
    private final long usualMs;

    QuotaPeriod(String field, String deniedReason, long usualMs) {
        this.usualMs = usualMs;
        this.field = field;
        this.deniedReason = deniedReason;
    }

    /** Its place in {@link #ALL}. */
    @SuppressWarnings("EnumOrdinal")
    public int index() {
        return ordinal();
    }

    /** Its length, for headers. The calendar decides when it really ends. */
    public long usualMs() {
        return usualMs;
    }

    public String field() {
        return field;
    }

    public String deniedReason() {
        return deniedReason;
    }
}
