package io.rls.store.redis;

import io.lettuce.core.cluster.SlotHash;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Which master serves which slots. A single server serves them all. */
record Topology(List<Range> ranges) {

    static final Topology UNKNOWN = new Topology(List.of());

    record Range(int firstSlot, int lastSlot, Endpoint master) {}

    static Topology single(Endpoint master) {
        return new Topology(List.of(new Range(0, SlotHash.SLOT_COUNT - 1, master)));
    }

    @Nullable
    Endpoint masterOf(int slot) {
        for (Range range : ranges) {
            if (slot >= range.firstSlot() && slot <= range.lastSlot()) {
                return range.master();
            }
        }
        return null;
    }
}
