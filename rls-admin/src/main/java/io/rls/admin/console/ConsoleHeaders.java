package io.rls.admin.console;

import io.rls.admin.http.Routes;
import org.springframework.http.HttpHeaders;
import org.springframework.stereotype.Component;
import org.springframework.web.server.ServerWebExchange;
import org.springframework.web.server.WebFilter;
import org.springframework.web.server.WebFilterChain;
import reactor.core.publisher.Mono;

/** Confines the console to its own files and API, since it holds the token and shows text that clients chose. */
@Component
final class ConsoleHeaders implements WebFilter {

    /** With trusted types required and no policy allowed, the browser refuses to read any string as markup. */
    private static final String POLICY = String.join(
            "; ",
            "default-src 'none'",
            "script-src 'self'",
            "style-src 'self'",
            "img-src 'self'",
            "connect-src 'self'",
            "base-uri 'none'",
            "form-action 'none'",
            "frame-ancestors 'none'",
            "require-trusted-types-for 'script'",
            "trusted-types 'none'");

    @Override
    public Mono<Void> filter(ServerWebExchange exchange, WebFilterChain chain) {
        if (Routes.CONSOLE.include(exchange.getRequest())) {
            HttpHeaders headers = exchange.getResponse().getHeaders();
            headers.set("Content-Security-Policy", POLICY);
            headers.set("Cross-Origin-Resource-Policy", "same-origin");
            headers.set("Referrer-Policy", "no-referrer");
            headers.set("X-Content-Type-Options", "nosniff");
            // The build gives every file one fixed date, so after an upgrade a cached file would pass for current.
            headers.setCacheControl("no-store");
        }
        return chain.filter(exchange);
    }
}
