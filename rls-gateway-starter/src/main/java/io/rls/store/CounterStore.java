package io.rls.store;

import io.rls.Internal;
import java.util.List;

/** Keeps counters. */
@Internal
public interface CounterStore {

    /**
     * Applies the action to one request's charges, resolves each, and then runs {@code done} exactly once, on any
     * thread. It neither blocks nor throws. Where one request's charges cannot be made in one step, some may be made
     * although another denies: each of those has a receipt, and the caller gives them back.
     *
     * @param charges on distinct counters, shadow charges last
     */
    void apply(Action action, List<Charge> charges, Runnable done);

    StoreStatus status();
}
