package io.rls.gateway;

import io.rls.Internal;
import io.rls.limit.Hold;
import io.rls.limit.Ruling;
import java.net.URI;
import java.time.Duration;
import org.springframework.cloud.gateway.filter.GatewayFilterChain;
import org.springframework.cloud.gateway.support.ServerWebExchangeUtils;
import org.springframework.http.HttpStatusCode;
import org.springframework.http.server.reactive.ServerHttpResponse;
import org.springframework.web.server.ServerWebExchange;
import reactor.core.publisher.Mono;

/** Carries a ruling out: answers a denied request, and sends an allowed one on when its turn has come. */
@Internal
public final class Responder {

    private final RateLimitHeaders headers;
    private final Denials denials;

    public Responder(RateLimitHeaders headers, Denials denials) {
        this.headers = headers;
        this.denials = denials;
    }

    Mono<Void> deny(ServerWebExchange exchange, Ruling ruling) {
        headers.write(ruling, exchange.getResponse().getHeaders());
        return denials.answer(exchange, ruling);
    }

    Mono<Void> carryOut(Ruling ruling, ServerWebExchange exchange, Wire wire, GatewayFilterChain chain) {
        if (!ruling.allowed()) {
            return deny(exchange, ruling);
        }
        Hold hold = ruling.hold();
        ServerHttpResponse response = exchange.getResponse();
        if (ruling.hasHeaders() || hold != null) {
            // Only at the commit are the upstream's headers there to replace, and the status final.
            response.beforeCommit(() -> {
                headers.write(ruling, response.getHeaders());
                // An error handler also commits a response for a client that has hung up, who stays charged.
                if (hold != null && wire.connected()) {
                    hold.responded(statusOf(exchange));
                }
                return Mono.empty();
            });
        }
        if (ruling.delayMs() == 0) {
            return chain.filter(exchange);
        }
        return Mono.delay(Duration.ofMillis(ruling.delayMs()))
                .then(wire.resume())
                .then(Mono.defer(() -> chain.filter(exchange)));
    }

    /** Spring commits a WebSocket handshake as 200; the server then sends 101. */
    private static int statusOf(ServerWebExchange exchange) {
        HttpStatusCode set = exchange.getResponse().getStatusCode();
        int status = set == null ? 200 : set.value();
        URI upstream = exchange.getAttribute(ServerWebExchangeUtils.GATEWAY_REQUEST_URL_ATTR);
        String scheme = upstream == null ? null : upstream.getScheme();
        return status == 200 && ("ws".equals(scheme) || "wss".equals(scheme)) ? 101 : status;
    }
}
