package io.rls.gateway;

import io.rls.limit.Decision;
import org.springframework.web.server.ServerWebExchange;
import reactor.core.publisher.Mono;

/** Writes the response to a denied request, in place of the problem body. */
@FunctionalInterface
public interface DenialHandler {

    /**
     * Called on an event loop for every denial, so it must not block. The status, {@code Retry-After} and the rate-limit
     * headers are already set, and may be changed. If it fails before writing, the usual response is sent.
     */
    Mono<Void> respond(ServerWebExchange exchange, Decision decision);
}
