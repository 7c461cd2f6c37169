package io.rls.access;

import io.rls.Internal;
import java.util.Collection;
import java.util.Collections;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;

/** Ranges with an expiry. A lookup costs one hash probe for each prefix length in use, however many ranges there are. */
@Internal
public final class AddressSet {

    /** The expiry of an entry that has none. */
    public static final long FOREVER = Long.MAX_VALUE;

    private final Map<AddressRange, Long> expiries = new ConcurrentHashMap<>();
    private final int[] rangesByLength = new int[129];
    private volatile int[] lengths = {};

    public static AddressSet of(Collection<AddressRange> ranges) {
        AddressSet set = new AddressSet();
        ranges.forEach(range -> set.put(range, FOREVER));
        return set;
    }

    public synchronized void put(AddressRange range, long expiresAtMs) {
        if (expiries.put(range, expiresAtMs) == null && rangesByLength[range.bits()]++ == 0) {
            listLengths();
        }
    }

    public synchronized void remove(AddressRange range) {
        if (expiries.remove(range) != null && --rangesByLength[range.bits()] == 0) {
            listLengths();
        }
    }

    private void listLengths() {
        lengths =
                IntStream.rangeClosed(0, 128).filter(n -> rangesByLength[n] > 0).toArray();
    }

    public boolean isEmpty() {
        return lengths.length == 0;
    }

    /** Each range with its expiry, as a live view that may hold expired ones. */
    public Map<AddressRange, Long> entries() {
        return Collections.unmodifiableMap(expiries);
    }

    public boolean contains(Address address, long nowMs) {
        // An IPv6 range such as ::/0 covers the mapped IPv4 space by accident only.
        int shortest = address.isV4() ? Address.V4_OFFSET : 0;
        for (int bits : lengths) {
            if (bits >= shortest && expiries.getOrDefault(new AddressRange(address.masked(bits), bits), 0L) > nowMs) {
                return true;
            }
        }
        return false;
    }
}
