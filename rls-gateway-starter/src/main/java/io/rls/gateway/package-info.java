/**
 * The filter that limits a Spring Cloud Gateway: who a request is from, what its dimensions are, and what the client is
 * told. Applications extend it with {@link io.rls.gateway.UserResolver}, {@link io.rls.gateway.DimensionResolver} and
 * {@link io.rls.gateway.DenialHandler} beans.
 */
@NullMarked
package io.rls.gateway;

import org.jspecify.annotations.NullMarked;
