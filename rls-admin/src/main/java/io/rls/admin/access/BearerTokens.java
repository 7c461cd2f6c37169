package io.rls.admin.access;

import io.rls.admin.AdminProperties;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import org.springframework.http.HttpHeaders;
import org.springframework.security.authentication.UsernamePasswordAuthenticationToken;
import org.springframework.security.core.authority.AuthorityUtils;
import org.springframework.security.core.context.SecurityContext;
import org.springframework.security.core.context.SecurityContextImpl;
import org.springframework.security.web.server.context.ServerSecurityContextRepository;
import org.springframework.web.server.ServerWebExchange;
import reactor.core.publisher.Mono;

/** Tells from a request's bearer token who is calling. Nothing is kept between requests. */
final class BearerTokens implements ServerSecurityContextRepository {

    static final String ADMIN = "admin";
    static final String CHECKER = "checker";

    private static final String SCHEME = "Bearer ";

    private final byte[] token;
    private final byte[] checkToken;

    BearerTokens(AdminProperties properties) {
        this.token = properties.token().getBytes(StandardCharsets.UTF_8);
        this.checkToken = properties.checkToken().getBytes(StandardCharsets.UTF_8);
    }

    @Override
    public Mono<SecurityContext> load(ServerWebExchange exchange) {
        String header = exchange.getRequest().getHeaders().getFirst(HttpHeaders.AUTHORIZATION);
        if (header == null || !header.regionMatches(true, 0, SCHEME, 0, SCHEME.length())) {
            return Mono.empty();
        }
        // The server gives each byte of a header as one character.
        byte[] sent = header.substring(SCHEME.length()).strip().getBytes(StandardCharsets.ISO_8859_1);
        if (matches(sent, token)) {
            return caller(ADMIN);
        }
        return matches(sent, checkToken) ? caller(CHECKER) : Mono.empty();
    }

    /** The time that this takes depends on the length of what was sent, and on nothing else. */
    private static boolean matches(byte[] sent, byte[] secret) {
        return secret.length > 0 && MessageDigest.isEqual(sent, secret);
    }

    private static Mono<SecurityContext> caller(String role) {
        return Mono.just(new SecurityContextImpl(
                UsernamePasswordAuthenticationToken.authenticated(role, "", AuthorityUtils.createAuthorityList(role))));
    }

    @Override
    public Mono<Void> save(ServerWebExchange exchange, SecurityContext context) {
        return Mono.empty();
    }
}
