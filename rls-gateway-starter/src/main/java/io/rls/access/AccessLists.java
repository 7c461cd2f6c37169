package io.rls.access;

import io.rls.Internal;
import java.time.Clock;
import java.util.Collection;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * This node's copy of the IP lists, the redlist and the temporary weights. Requests read it; the stored state writes
 * it entry by entry, bounds it and removes what has expired.
 */
@Internal
public final class AccessLists {

    /** The call that a temporary weight is for. At a gateway the path reads {@code "METHOD /path"}. */
    @Internal
    public record ScopedPath(String scope, String path) {}

    @Internal
    public record Weight(long cost, long expiresAtMs) {}

    private final Clock clock;
    private final AddressSet configuredBlacklist;
    private final AddressSet configuredWhitelist;
    private final AddressSet storedBlacklist = new AddressSet();
    private final AddressSet storedWhitelist = new AddressSet();
    private final Map<String, Long> redlist = new ConcurrentHashMap<>();
    private final Map<ScopedPath, Weight> weights = new ConcurrentHashMap<>();
    private volatile long clockOffsetMs;

    public AccessLists(Clock clock, Collection<AddressRange> blacklist, Collection<AddressRange> whitelist) {
        this.clock = clock;
        this.configuredBlacklist = AddressSet.of(blacklist);
        this.configuredWhitelist = AddressSet.of(whitelist);
    }

    /** Expiries are in Redis's time, which this node's clock may be off from. */
    public long nowMs() {
        return clock.millis() + clockOffsetMs;
    }

    public void alignClock(long redisNowMs) {
        clockOffsetMs = redisNowMs - clock.millis();
    }

    /** The entries from {@code rls.ip-lists}. */
    public AddressSet configured(IpList list) {
        return list == IpList.BLACKLIST ? configuredBlacklist : configuredWhitelist;
    }

    /** The entries from the admin API. */
    public AddressSet stored(IpList list) {
        return list == IpList.BLACKLIST ? storedBlacklist : storedWhitelist;
    }

    /** Each redlisted id with its expiry. */
    public Map<String, Long> redlist() {
        return redlist;
    }

    public Map<ScopedPath, Weight> weights() {
        return weights;
    }

    public boolean hasAddresses() {
        return !(configuredBlacklist.isEmpty()
                && configuredWhitelist.isEmpty()
                && storedBlacklist.isEmpty()
                && storedWhitelist.isEmpty());
    }

    /** The list that decides for this address, if any does. */
    public @Nullable IpList listOf(Address address) {
        if (!hasAddresses()) {
            return null;
        }
        long now = nowMs();
        if (configuredBlacklist.contains(address, now) || storedBlacklist.contains(address, now)) {
            return IpList.BLACKLIST;
        }
        boolean white = configuredWhitelist.contains(address, now) || storedWhitelist.contains(address, now);
        return white ? IpList.WHITELIST : null;
    }

    public boolean isRedlisted(String id) {
        Long expiresAt = redlist.get(id);
        return expiresAt != null && expiresAt > nowMs();
    }

    /** The live temporary weight of a call, if it has one. */
    public @Nullable Long weight(String scope, String path) {
        Weight weight = weights.isEmpty() ? null : weights.get(new ScopedPath(scope, path));
        return weight != null && weight.expiresAtMs() > nowMs() ? weight.cost() : null;
    }
}
