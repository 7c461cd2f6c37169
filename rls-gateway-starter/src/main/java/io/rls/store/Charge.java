package io.rls.store;

import io.rls.Internal;
import io.rls.rule.Algorithm;
import io.rls.rule.Limit;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicLong;

/** One request's claim on one counter. The store fills in the outcome before it calls back, and never afterwards. */
@Internal
public final class Charge {

    private static final Receipt NO_RECEIPT = new Receipt(0, 0);

    /** Each node counts up from a random start below 2^51, so ids stay exact as Lua numbers. */
    private static final AtomicLong LEASE_IDS =
            new AtomicLong(ThreadLocalRandom.current().nextLong() >>> 13);

    private final CounterKey key;
    private final Limit limit;
    private final long cost;
    private final boolean shared;
    private final Receipt receipt;
    private Outcome outcome = Outcome.FAILED;

    /** @param shared whether every client is charged to this one counter */
    public Charge(CounterKey key, Limit limit, long cost, boolean shared) {
        this(key, limit, cost, shared, isLease(limit) ? new Receipt(LEASE_IDS.incrementAndGet(), 0) : NO_RECEIPT);
    }

    private Charge(CounterKey key, Limit limit, long cost, boolean shared, Receipt receipt) {
        this.key = key;
        this.limit = limit;
        this.cost = cost;
        this.shared = shared;
        this.receipt = receipt;
    }

    private static boolean isLease(Limit limit) {
        return limit.algorithm() == Algorithm.CONCURRENCY;
    }

    /** The charge to send for giving this one back or renewing it. */
    public Charge followUp() {
        Receipt made = outcome.receipt();
        return new Charge(key, limit, cost, shared, made == null ? receipt : made);
    }

    public CounterKey key() {
        return key;
    }

    public Limit limit() {
        return limit;
    }

    public long cost() {
        return cost;
    }

    public boolean shared() {
        return shared;
    }

    public boolean isLease() {
        return isLease(limit);
    }

    /** The earlier charge that this one follows up, or the id that a new lease will have. */
    public Receipt receipt() {
        return receipt;
    }

    public Outcome outcome() {
        return outcome;
    }

    public void resolve(Outcome outcome) {
        this.outcome = outcome;
    }

    /** Whether the answer to this charge denies its request. */
    public boolean blocks() {
        return outcome.verdict().denied() && !limit.shadow();
    }
}
