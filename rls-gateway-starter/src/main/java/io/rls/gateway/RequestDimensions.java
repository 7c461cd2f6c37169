package io.rls.gateway;

import io.rls.access.Address;
import io.rls.rule.ClientKind;
import io.rls.rule.CompiledRule;
import io.rls.rule.Dimensions;
import io.rls.rule.PathPattern;
import io.rls.rule.RequestPath;
import java.security.Principal;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;
import org.springframework.http.server.reactive.ServerHttpRequest;
import org.springframework.web.server.ServerWebExchange;
import reactor.core.publisher.Mono;

/**
 * One request's dimensions, in two steps. {@link #fetch} starts the lookups that a rule needs; once {@link #pending} is
 * over, {@link #value} reads anything without waiting. What no rule asks for is never worked out.
 */
final class RequestDimensions implements Dimensions {

    private final ServerWebExchange exchange;
    private final Wire wire;
    private final Identities identities;
    private final DimensionCatalog catalog;
    private final RuleMatches matches;

    private @Nullable List<Mono<Void>> waits;
    private boolean identityFetched;
    private @Nullable String resolvedUser;
    private @Nullable Principal principal;
    private Map<String, Object> claims = Map.of();
    /** An empty text stands for a bean that was asked and has given nothing. */
    private @Nullable Map<String, String> beanValues;

    private @Nullable CompiledRule rule;
    private @Nullable Address address;
    private @Nullable String countedAddress;
    private boolean userKnown;
    private @Nullable String user;

    RequestDimensions(
            ServerWebExchange exchange,
            Wire wire,
            Identities identities,
            DimensionCatalog catalog,
            RuleMatches matches) {
        this.exchange = exchange;
        this.wire = wire;
        this.identities = identities;
        this.catalog = catalog;
        this.matches = matches;
    }

    void fetch(CompiledRule reader) {
        for (String name : reader.dimensionsRead()) {
            switch (catalog.get(name).kind()) {
                case CLIENT, USER_ID, CLAIM -> fetchIdentity();
                case BEAN -> fetchBean(name);
                default -> {}
            }
        }
    }

    void fetchIdentity() {
        if (!identityFetched) {
            identityFetched = true;
            ask(identities.user, name -> resolvedUser = name);
            ask(identities.principal, found -> principal = Principals.isAuthenticated(found) ? found : null);
            ask(identities.claims, verified -> claims = verified);
        }
    }

    private void fetchBean(String name) {
        Map<String, String> values = beanValues != null ? beanValues : new ConcurrentHashMap<>(4);
        beanValues = values;
        if (values.putIfAbsent(name, "") == null) {
            ask(catalog.bean(name), value -> values.put(name, value));
        }
    }

    private <T> void ask(@Nullable Lookup<T> lookup, Consumer<T> answered) {
        Mono<Void> wait = lookup == null ? null : lookup.ask(exchange, answered);
        if (wait != null) {
            waits = waits != null ? waits : new ArrayList<>(2);
            waits.add(wait);
        }
    }

    /** The lookups that did not answer at once; null when all did. */
    @Nullable
    Mono<Void> pending() {
        if (waits == null) {
            return null;
        }
        return waits.size() == 1 ? waits.get(0) : Mono.when(waits);
    }

    /** Path variables depend on the rule that reads them. */
    void readBy(CompiledRule reader) {
        rule = reader;
    }

    @Override
    public @Nullable String value(String name) {
        Dimension dimension = catalog.get(name);
        String argument = dimension.argument();
        ServerHttpRequest request = exchange.getRequest();
        return switch (dimension.kind()) {
            case CLIENT ->
                switch (clientKind()) {
                    case USER -> user();
                    case API_KEY -> apiKey();
                    case IP -> address().toString();
                };
            case IP -> address().toString();
            case USER_ID -> user();
            case API_KEY -> apiKey();
            case ROUTE -> matches.pathFor(rule).normal();
            case ROUTE_ID -> SentValues.unlessEmpty(matches.routeId());
            case METHOD -> matches.method();
            case HOST -> host(request);
            case HEADER -> SentValues.header(request, argument);
            case QUERY -> SentValues.query(request, argument);
            case COOKIE -> SentValues.cookie(request, argument);
            case CLAIM -> claim(argument);
            case VARIABLE -> variable(argument);
            case BEAN -> beanValues == null ? null : SentValues.unlessEmpty(beanValues.get(name));
        };
    }

    @Override
    public ClientKind clientKind() {
        if (user() != null) {
            return ClientKind.USER;
        }
        return identities.settings.trustApiKey() && apiKey() != null ? ClientKind.API_KEY : ClientKind.IP;
    }

    @Override
    public String countedAddress() {
        if (countedAddress == null) {
            countedAddress = identities.addresses.counted(address());
        }
        return countedAddress;
    }

    Address address() {
        if (address == null) {
            address = identities.addresses.of(wire);
        }
        return address;
    }

    private @Nullable String user() {
        if (!userKnown) {
            userKnown = true;
            user = findUser();
        }
        return user;
    }

    private @Nullable String findUser() {
        String found = SentValues.unlessEmpty(resolvedUser);
        if (found == null && principal != null) {
            found = SentValues.unlessEmpty(principal.getName());
        }
        if (found == null) {
            found = SentValues.claim(claims.get(identities.settings.userClaim()));
        }
        String header = identities.settings.userHeader();
        return found == null && header != null ? SentValues.header(exchange.getRequest(), header) : found;
    }

    private @Nullable String apiKey() {
        return SentValues.header(exchange.getRequest(), identities.settings.apiKeyHeader());
    }

    private @Nullable String claim(String name) {
        Object value = claims.get(name);
        return SentValues.claim(
                value == null && principal != null
                        ? Principals.claims(principal).get(name)
                        : value);
    }

    private @Nullable String variable(String name) {
        PathPattern pattern = rule == null ? null : rule.pattern();
        RequestPath path = matches.pathFor(rule);
        return pattern == null ? null : SentValues.unlessEmpty(pattern.variable(name, path));
    }

    /** From the header that route predicates read; the URI's host may come from X-Forwarded-Host. */
    private static @Nullable String host(ServerHttpRequest request) {
        String named = request.getHeaders().getFirst(HttpHeaders.HOST);
        String authority = named != null ? named : request.getURI().getRawAuthority();
        if (authority == null) {
            return null;
        }
        int colon = authority.lastIndexOf(':');
        String host = colon > authority.lastIndexOf(']') ? authority.substring(0, colon) : authority;
        return SentValues.unlessEmpty(host.toLowerCase(Locale.ROOT));
    }
}
