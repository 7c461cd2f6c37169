/**
 * What operators see of one node: meters, the Actuator endpoint, the health detail and the shadow log. Nothing here
 * affects a decision, and nothing is tagged by client.
 */
@NullMarked
package io.rls.observe;

import org.jspecify.annotations.NullMarked;
