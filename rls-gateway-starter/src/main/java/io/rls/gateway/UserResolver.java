package io.rls.gateway;

import org.springframework.web.server.ServerWebExchange;
import reactor.core.publisher.Mono;

/**
 * Says which user a request is from. A bean of this type is asked ahead of the principal, the bearer token and the
 * user header, which still apply when it names nobody.
 */
@FunctionalInterface
public interface UserResolver {

    /** Called on an event loop, so it must not block. An error, or no answer within a second, counts as empty. */
    Mono<String> resolve(ServerWebExchange exchange);
}
