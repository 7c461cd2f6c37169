/**
 * The rules and lists that the admin API stores in Redis. Every node keeps a full copy, follows changes, and writes
 * back what Redis loses.
 */
@NullMarked
package io.rls.state;

import org.jspecify.annotations.NullMarked;
