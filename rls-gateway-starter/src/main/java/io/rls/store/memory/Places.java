package io.rls.store.memory;

import io.rls.store.Charge;
import io.rls.store.Verdict;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;

/** Requests in flight, each under a lease. The twin of {@code concurrency.lua}. */
final class Places extends Meter {

    private static final long ADVISED_WAIT_MS = 1000;

    private record Lease(long units, long endMs) {}

    /** Latest renewal last, so that while the lease length stays the same, those that ran out come first. */
    private final Map<Long, Lease> leases = new LinkedHashMap<>();

    private long used;
    private long leaseMs;
    private boolean mixedLengths;

    @Override
    Reading judge(Charge charge, long cost, long timeMs, boolean commit) {
        dropEnded(timeMs);
        long left = Math.max(0, charge.limit().capacity() - used);
        if (cost > left) {
            long waitMs = Math.min(ADVISED_WAIT_MS, charge.limit().allowance().windowMs());
            return new Reading(Verdict.LIMIT_REACHED, left, waitMs, endsAtMs);
        }
        if (commit) {
            hold(charge, timeMs);
        }
        return new Reading(Verdict.ALLOWED, commit ? left - cost : left, 0, used > 0 ? endsAtMs : timeMs);
    }

    private void dropEnded(long timeMs) {
        for (Iterator<Lease> oldest = leases.values().iterator(); oldest.hasNext(); ) {
            Lease lease = oldest.next();
            if (lease.endMs() <= timeMs) {
                used -= lease.units();
                oldest.remove();
            } else if (!mixedLengths) {
                break;
            }
        }
    }

    /** Starts or renews a lease. */
    void hold(Charge charge, long timeMs) {
        long lengthMs = charge.limit().allowance().windowMs();
        mixedLengths = !leases.isEmpty() && (mixedLengths || lengthMs != leaseMs);
        leaseMs = lengthMs;
        if (leases.remove(charge.receipt().stamp()) == null) {
            used += charge.cost();
        }
        leases.put(charge.receipt().stamp(), new Lease(charge.cost(), timeMs + lengthMs));
        chargedAtMs = timeMs;
        endsAtMs = Math.max(endsAtMs, timeMs + lengthMs);
    }

    @Override
    void giveBack(Charge charge, long timeMs) {
        if (leases.remove(charge.receipt().stamp()) != null) {
            used -= charge.cost();
            endsAtMs = used == 0 ? 0 : endsAtMs;
        }
    }

    @Override
    int weight() {
        return 1 + leases.size() / 4;
    }
}
