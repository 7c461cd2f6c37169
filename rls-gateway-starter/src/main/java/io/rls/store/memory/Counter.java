package io.rls.store.memory;

import io.rls.rule.Algorithm;
import io.rls.rule.Breaker;
import io.rls.rule.Limit;
import io.rls.rule.QuotaPeriod;
import io.rls.store.Calendar;
import io.rls.store.Charge;
import io.rls.store.Outcome;
import io.rls.store.Receipt;
import io.rls.store.Verdict;
import org.jspecify.annotations.Nullable;

/** One client's limiter, quotas and breaker under one rule. The twin of {@code judge.lua}. */
final class Counter {

    /** The moment of one call to the store. */
    record Now(long ms, Calendar calendar) {}

    private final Algorithm algorithm;
    private Meter meter;
    private @Nullable QuotaCounts quota;
    private @Nullable Circuit circuit;

    Counter(Algorithm algorithm) {
        this.algorithm = algorithm;
        this.meter = Meter.of(algorithm);
    }

    /** Forgets each part that carries no information any more. */
    void age(long nowMs) {
        if (meter.chargedAtMs != 0 && nowMs >= meter.endsAtMs) {
            meter = Meter.of(algorithm);
        }
        if (quota != null && nowMs >= quota.endsAtMs) {
            quota = null;
        }
        if (circuit != null && nowMs >= circuit.endsAtMs) {
            circuit = null;
        }
    }

    /** @param watched whether this is the one judgement of a real request that the breaker sees */
    Outcome judge(Charge charge, Now now, boolean commit, boolean watched) {
        Limit limit = charge.limit();
        Breaker breaker = watched ? limit.breaker() : null;
        Outcome shutOut = breaker == null || circuit == null ? null : circuit.gate(breaker, now.ms());
        if (shutOut != null) {
            return shutOut;
        }
        long cost = charge.cost();
        QuotaCounts.Reading allowance = limit.hasQuota() ? quota().judge(limit, cost, now.calendar(), now.ms()) : null;
        boolean fits = cost <= limit.dearest();
        boolean takes = commit && fits && cost > 0 && (allowance == null || allowance.verdict() == Verdict.ALLOWED);
        long timeMs = Math.max(now.ms(), meter.chargedAtMs);
        Meter.Reading reading = meter.judge(charge, fits ? cost : 0, timeMs, takes);

        Verdict verdict = fits ? reading.verdict() : Verdict.NEVER_FITS;
        long waitMs = fits ? reading.waitMs() : limit.allowance().windowMs();
        if (fits && verdict != Verdict.ALLOWED) {
            waitMs += timeMs - now.ms();
            // A window that grew must not lose what it is denying for.
            meter.endsAtMs = watched ? Math.max(meter.endsAtMs, reading.wholeAtMs()) : meter.endsAtMs;
        }
        boolean charged = takes && verdict == Verdict.ALLOWED;
        long left = reading.left();
        if (breaker != null && circuit().trips(breaker, verdict == Verdict.ALLOWED, now.ms())) {
            verdict = Verdict.BREAKER_TRIPPED;
            waitMs = breaker.minOpenMs();
        }

        QuotaPeriod period = null;
        if (allowance != null) {
            long quotaLeft = allowance.left() - (charged ? cost : 0);
            if (charged) {
                quota().take(limit, cost, now.calendar(), now.ms());
            }
            if (allowance.verdict() != Verdict.ALLOWED && outranks(allowance, verdict, waitMs)) {
                verdict = allowance.verdict();
                waitMs = allowance.waitMs();
                period = allowance.period();
            } else if (verdict == Verdict.ALLOWED && quotaLeft < left) {
                period = allowance.period();
            }
            left = Math.min(left, quotaLeft);
        }
        long resetMs = (period == null ? reading.wholeAtMs() : now.calendar().endMs(period)) - now.ms();
        long stamp = charge.isLease() ? charge.receipt().stamp() : reading.wholeAtMs();
        return new Outcome(verdict, period, left, waitMs, resetMs, charged ? new Receipt(stamp, now.ms()) : null);
    }

    private static boolean outranks(QuotaCounts.Reading denial, Verdict verdict, long waitMs) {
        return switch (verdict) {
            case ALLOWED -> true;
            case NEVER_FITS, BREAKER_TRIPPED -> false;
            default -> denial.verdict() == Verdict.NEVER_FITS || denial.waitMs() > waitMs;
        };
    }

    /** A request that was denied elsewhere also gives back its quotas; one that merely ended does not. */
    void giveBack(Charge charge, Now now, boolean withQuotas) {
        meter.giveBack(charge, Math.max(now.ms(), meter.chargedAtMs));
        if (withQuotas && quota != null) {
            quota.giveBack(charge, now.calendar());
        }
    }

    void renew(Charge charge, Now now) {
        if (meter instanceof Places places) {
            places.hold(charge, Math.max(now.ms(), meter.chargedAtMs));
        }
    }

    private QuotaCounts quota() {
        quota = quota == null ? new QuotaCounts() : quota;
        return quota;
    }

    private Circuit circuit() {
        circuit = circuit == null ? new Circuit() : circuit;
        return circuit;
    }

    long endsAtMs() {
        return Math.max(
                meter.endsAtMs, Math.max(quota == null ? 0 : quota.endsAtMs, circuit == null ? 0 : circuit.endsAtMs));
    }

    int weight() {
        return meter.weight();
    }
}
