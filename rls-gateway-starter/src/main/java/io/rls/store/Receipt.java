package io.rls.store;

import io.rls.Internal;

/**
 * Says which period a charge went to, so that it is given back to that one only.
 *
 * @param stamp the algorithm's own mark: a time, or the id of a concurrency lease
 * @param atMs the store's time of the charge
 */
@Internal
public record Receipt(long stamp, long atMs) {}
