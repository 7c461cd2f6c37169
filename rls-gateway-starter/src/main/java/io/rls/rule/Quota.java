package io.rls.rule;

import io.rls.Internal;
import java.util.HashMap;
import java.util.Map;

/** Units admitted in each calendar period that was named. 0 is unlimited, which lets an override lift a quota. */
@Internal
public record Quota(Map<QuotaPeriod, Long> named) {

    public static final Quota NONE = new Quota(Map.of());

    /** The largest quota. Counts are stored in six bytes. */
    public static final long MAX = 1_000_000_000_000L;

    public Quota {
        named = Map.copyOf(named);
    }

    /** 0 when the period is unlimited. */
    public long per(QuotaPeriod period) {
        return named.getOrDefault(period, 0L);
    }

    public boolean limitsAnything() {
        return named.values().stream().anyMatch(units -> units > 0);
    }

    Quota overriddenBy(Quota other) {
        Map<QuotaPeriod, Long> merged = new HashMap<>(named);
        merged.putAll(other.named);
        return new Quota(merged);
    }
}
