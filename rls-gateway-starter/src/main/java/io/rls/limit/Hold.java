package io.rls.limit;

import io.rls.Internal;
import io.rls.store.Action;
import io.rls.store.Charge;
import io.rls.store.CounterStore;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What an allowed request still owes an answer about: its concurrency places, and charges that a status may undo. */
@Internal
public final class Hold {

    private record Refund(CounterStore store, Charge charge, List<String> chargeOn) {}

    private final List<Refund> refunds = new ArrayList<>(0);
    private final List<Leases.Lease> leases = new ArrayList<>(0);

    private Hold() {}

    /** Null when these checks leave nothing open. */
    static @Nullable Hold of(List<Check> checks, CounterStore store, CounterStore local, Leases leases) {
        Hold hold = null;
        for (int i = 0; i < checks.size(); i++) {
            Check check = checks.get(i);
            Charge charge = check.charge;
            List<String> chargeOn = check.rule.rule().counting().chargeOn();
            if (charge.outcome().receipt() == null || (!charge.isLease() && chargeOn.isEmpty())) {
                continue;
            }
            hold = hold == null ? new Hold() : hold;
            CounterStore charged = check.judge.local() ? local : store;
            if (charge.isLease()) {
                hold.leases.add(leases.keep(charged, charge));
            } else {
                hold.refunds.add(new Refund(charged, charge, chargeOn));
            }
        }
        return hold;
    }

    /** A response with this status is being sent. Only the first call counts. */
    public synchronized void responded(int status) {
        String exact = Integer.toString(status);
        String statusClass = status / 100 + "xx";
        for (Refund refund : refunds) {
            if (!refund.chargeOn().contains(exact) && !refund.chargeOn().contains(statusClass)) {
                refund.store().apply(Action.GIVE_BACK, List.of(refund.charge().followUp()), () -> {});
            }
        }
        refunds.clear();
    }

    /** The request is over, however it ended. Frees its places; further calls do nothing. */
    public void release() {
        leases.forEach(Leases.Lease::release);
    }
}
