/**
 * What nodes tell each other about themselves: their health, their own rules and their counts of decisions. Every node
 * publishes, and the admin service reads.
 */
@NullMarked
package io.rls.fleet;

import org.jspecify.annotations.NullMarked;
