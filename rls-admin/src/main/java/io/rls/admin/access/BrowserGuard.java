package io.rls.admin.access;

import io.rls.access.Address;
import io.rls.admin.AdminProperties;
import io.rls.admin.http.ApiException;
import io.rls.admin.http.Routes;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpStatus;
import org.springframework.http.server.reactive.ServerHttpRequest;
import org.springframework.web.server.ServerWebExchange;
import org.springframework.web.server.WebFilter;
import org.springframework.web.server.WebFilterChain;
import reactor.core.publisher.Mono;

/**
 * Loopback alone does not keep out a web page that the operator has open. Such a page can call the service directly,
 * which its browser gives away in two headers, or point its own host name at loopback, which shows in {@code Host}.
 */
final class BrowserGuard implements WebFilter {

    private static final Address IPV6_LOOPBACK = new Address(0, 1);

    private final AdminProperties properties;

    BrowserGuard(AdminProperties properties) {
        this.properties = properties;
    }

    @Override
    public Mono<Void> filter(ServerWebExchange exchange, WebFilterChain chain) {
        ServerHttpRequest request = exchange.getRequest();
        String host = request.getHeaders().getFirst(HttpHeaders.HOST);
        if (!properties.hasToken() && !properties.insecure() && host != null && !isLoopback(host)) {
            return refuse("without rls.admin.token the Host must be localhost or a loopback address;"
                    + " set a token, or rls.admin.insecure=true");
        }
        if (isFromAnotherSite(request.getHeaders(), host)
                && needsNoToken(request)
                && !Routes.CONSOLE.include(request)) {
            return refuse("calls from another site's web page are refused");
        }
        return chain.filter(exchange);
    }

    private boolean needsNoToken(ServerHttpRequest request) {
        return !properties.hasToken() || (properties.openDecisions() && Routes.DECISIONS.include(request));
    }

    private static Mono<Void> refuse(String message) {
        return Mono.error(new ApiException(HttpStatus.FORBIDDEN, message));
    }

    private static boolean isLoopback(String host) {
        int colon = host.lastIndexOf(':');
        String name = colon > host.lastIndexOf(']') ? host.substring(0, colon) : host;
        if (name.equalsIgnoreCase("localhost")) {
            return true;
        }
        boolean bracketed = name.startsWith("[") && name.endsWith("]");
        Address address = Address.parse(bracketed ? name.substring(1, name.length() - 1) : name);
        return address != null
                && (address.isV4() ? (byte) (address.low() >> 24) == 127 : address.equals(IPV6_LOOPBACK));
    }

    /** Sec-Fetch-Site is believed first, since it stays true behind a proxy that rewrites Host. */
    private static boolean isFromAnotherSite(HttpHeaders headers, @Nullable String host) {
        String site = headers.getFirst("Sec-Fetch-Site");
        if (site != null && !site.equals("none")) {
            return !site.equals("same-origin");
        }
        String origin = headers.getFirst(HttpHeaders.ORIGIN);
        return origin != null
                && !origin.equalsIgnoreCase("http://" + host)
                && !origin.equalsIgnoreCase("https://" + host);
    }
}
