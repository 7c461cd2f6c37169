package io.rls.admin.redlimit;

import io.rls.admin.http.Routes;
import java.util.Map;
import java.util.Objects;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBooleanProperty;
import org.springframework.core.Ordered;
import org.springframework.core.annotation.Order;
import org.springframework.http.HttpStatus;
import org.springframework.http.server.reactive.ServerHttpRequest;
import org.springframework.stereotype.Component;
import org.springframework.web.server.ServerWebExchange;
import org.springframework.web.server.WebFilter;
import org.springframework.web.server.WebFilterChain;
import reactor.core.publisher.Mono;

/** Logs each call of RedLimit's API as its reply starts. It runs ahead of access control, so refusals are logged too. */
@Component
@Order(Ordered.HIGHEST_PRECEDENCE)
@ConditionalOnBooleanProperty(name = "rls.admin.request-log", matchIfMissing = true)
final class RequestLogFilter implements WebFilter, AutoCloseable {

    private static final String DETAILS = RequestLogFilter.class.getName();

    private final RequestLog log = new RequestLog(System.out);

    /** Sets the {@code kv} of this call's line. */
    static void describe(ServerWebExchange exchange, Object details) {
        exchange.getAttributes().put(DETAILS, details);
    }

    @Override
    public Mono<Void> filter(ServerWebExchange exchange, WebFilterChain chain) {
        if (Routes.REDLIMIT.include(exchange.getRequest())) {
            long start = System.currentTimeMillis();
            exchange.getResponse().beforeCommit(() -> {
                log.add(lineOf(exchange, start));
                return Mono.empty();
            });
        }
        return chain.filter(exchange);
    }

    private static RequestLog.Line lineOf(ServerWebExchange exchange, long start) {
        ServerHttpRequest request = exchange.getRequest();
        long now = Math.max(start, System.currentTimeMillis());
        return new RequestLog.Line(
                now,
                start,
                now - start,
                "INFO",
                "api",
                "",
                request.getMethod().name(),
                request.getPath().value(),
                Objects.requireNonNullElse(exchange.getResponse().getStatusCode(), HttpStatus.OK)
                        .value(),
                RequestLog.cut(Objects.requireNonNullElse(request.getHeaders().getFirst("x-request-id"), "")),
                exchange.getAttributeOrDefault(DETAILS, Map.of()));
    }

    @Override
    public void close() {
        log.close();
    }
}
