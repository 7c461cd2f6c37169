package io.rls.limit;

import io.rls.store.Action;
import io.rls.store.Charge;
import io.rls.store.CounterStore;
import java.util.List;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import reactor.core.Disposable;
import reactor.core.Disposables;
import reactor.core.scheduler.Scheduler;

/** Keeps concurrency places alive while their requests run, and sees that they are freed. */
final class Leases {

    private static final long SHORTEST_RENEWAL_MS = 10;
    private static final long RETRY_MS = 1000;
    private static final int MAX_RETRIES_WAITING = 10_000;

    private final Scheduler timer;
    private final AtomicInteger retriesWaiting = new AtomicInteger();

    Leases(Scheduler timer) {
        this.timer = timer;
    }

    Lease keep(CounterStore store, Charge charge) {
        Lease lease = new Lease(store, charge);
        // A third, so that one lost renewal does not cost the place.
        long periodMs = Math.max(SHORTEST_RENEWAL_MS, charge.limit().allowance().windowMs() / 3);
        try {
            lease.renewal.update(timer.schedulePeriodically(lease::renew, periodMs, periodMs, TimeUnit.MILLISECONDS));
        } catch (RejectedExecutionException shuttingDown) {
            // The place then lasts for one lease, like a dead node's.
        }
        return lease;
    }

    /** Frees a place that may or may not have been taken. Unlike a refund this is safe to repeat, so it is. */
    void free(CounterStore store, Charge charge) {
        free(store, charge, charge.limit().allowance().windowMs());
    }

    private void free(CounterStore store, Charge charge, long leaseLeftMs) {
        Charge attempt = charge.followUp();
        store.apply(Action.RELEASE, List.of(attempt), () -> {
            if (!attempt.outcome().verdict().answered() && leaseLeftMs > RETRY_MS) {
                retry(() -> free(store, attempt, leaseLeftMs - RETRY_MS));
            }
        });
    }

    private void retry(Runnable attempt) {
        if (retriesWaiting.incrementAndGet() > MAX_RETRIES_WAITING) {
            retriesWaiting.decrementAndGet();
            return;
        }
        Runnable task = () -> {
            retriesWaiting.decrementAndGet();
            attempt.run();
        };
        try {
            timer.schedule(task, RETRY_MS, TimeUnit.MILLISECONDS);
        } catch (RejectedExecutionException shuttingDown) {
            retriesWaiting.decrementAndGet();
        }
    }

    /** One request's place. Both methods send under its lock, so no renewal can overtake the release. */
    final class Lease {

        private final CounterStore store;
        private final Charge charge;
        private final Disposable.Swap renewal = Disposables.swap();

        private Lease(CounterStore store, Charge charge) {
            this.store = store;
            this.charge = charge;
        }

        private synchronized void renew() {
            if (!renewal.isDisposed()) {
                store.apply(Action.RENEW, List.of(charge.followUp()), () -> {});
            }
        }

        synchronized void release() {
            if (!renewal.isDisposed()) {
                renewal.dispose();
                free(store, charge);
            }
        }
    }
}
