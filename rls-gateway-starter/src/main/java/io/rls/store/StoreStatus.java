package io.rls.store;

import io.rls.Internal;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How the counter store is doing, as this node sees it.
 *
 * @param mode {@code memory}, {@code standalone}, {@code sentinel} or {@code cluster}
 * @param up whether every counter can be reached
 * @param error why not
 * @param failures requests that it has left without an answer since start-up
 * @param overloads requests that were decided locally because too many were waiting
 */
@Internal
public record StoreStatus(
        String mode, boolean up, @Nullable String error, List<Server> servers, long failures, long overloads) {

    /** One Redis master that holds counters. */
    @Internal
    public record Server(
            String address, boolean up, @Nullable String error) {}
}
