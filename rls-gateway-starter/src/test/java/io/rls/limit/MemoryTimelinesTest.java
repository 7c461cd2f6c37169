package io.rls.limit;

import io.rls.store.CounterStore;
import io.rls.store.memory.MemoryStore;

class MemoryTimelinesTest extends Timelines {

    @Override
    CounterStore emptyStore() {
        return new MemoryStore(clock::millis, ZONE, 10_000);
    }
}
