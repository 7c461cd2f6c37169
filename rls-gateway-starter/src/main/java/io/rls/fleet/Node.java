package io.rls.fleet;

import io.rls.Internal;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A node as the admin API shows it. Times are epoch milliseconds.
 *
 * @param role a {@link NodeRole#id}
 * @param stale whether it has missed several reports in a row
 * @param partitions how many it spreads counters over; nodes that differ in this do not share counters
 */
@Internal
public record Node(
        String id,
        String role,
        String host,
        long startedAt,
        long lastSeen,
        boolean stale,
        int partitions,
        Store store,
        List<Source> sources) {

    /** Whether the node can reach every counter. */
    @Internal
    public record Store(boolean up, @Nullable String error) {}

    /** One of the node's rule sources. */
    @Internal
    public record Source(
            String name,
            boolean healthy,
            int ruleCount,
            @Nullable String version,
            @Nullable Long lastSuccess,
            @Nullable String lastError,
            @Nullable Long lastErrorAt) {}

    Node seen(long atMs, boolean isStale) {
        return new Node(id, role, host, startedAt, atMs, isStale, partitions, store, sources);
    }
}
