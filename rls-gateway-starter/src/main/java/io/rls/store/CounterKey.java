package io.rls.store;

import io.rls.Internal;
import io.rls.rule.Fingerprint;

/**
 * Names one counter.
 *
 * @param spread picks its partition. It comes from the dimension values alone, so one client's counters stay together
 */
@Internal
public record CounterKey(long high, long low, int spread) {

    public static CounterKey of(Fingerprint rule, Fingerprint values) {
        return new CounterKey(rule.high() ^ values.high(), rule.low() ^ values.low(), (int) (values.high() >>> 48));
    }
}
