package io.rls.gateway;

import org.springframework.web.server.ServerWebExchange;
import reactor.core.publisher.Mono;

/** Supplies the dimension that has this bean's name. It is asked once a request, and only when a matching rule reads it. */
@FunctionalInterface
public interface DimensionResolver {

    /**
     * Called on an event loop, so it must not block. When it is empty, fails or has no answer within a second, the
     * dimension is missing and the rule's {@code onMissing} decides.
     */
    Mono<String> resolve(ServerWebExchange exchange);
}
