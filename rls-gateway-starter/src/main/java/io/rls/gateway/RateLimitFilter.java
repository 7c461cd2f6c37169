package io.rls.gateway;

import io.rls.Internal;
import io.rls.access.AccessLists;
import io.rls.access.IpList;
import io.rls.limit.Check;
import io.rls.limit.Engine;
import io.rls.limit.Hold;
import io.rls.limit.Ruling;
import io.rls.rule.CompiledRule;
import io.rls.rule.RuleSnapshot;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.cloud.gateway.filter.GatewayFilterChain;
import org.springframework.cloud.gateway.filter.GlobalFilter;
import org.springframework.core.Ordered;
import org.springframework.web.server.ServerWebExchange;
import reactor.core.publisher.Mono;

/**
 * Limits every routed request. Each step runs straight on unless it really has to wait, so an unruled request and a
 * remembered denial meet no reactive operator here. After a wait, the chain resumes on the request's own thread.
 */
@Internal
public final class RateLimitFilter implements GlobalFilter, Ordered {

    private static final String SEEN = RateLimitFilter.class.getName() + ".seen";

    /** What requests are judged by. */
    @Internal
    public record Limits(Supplier<RuleSnapshot> rules, AccessLists lists, Engine engine) {}

    private final Supplier<RuleSnapshot> rules;
    private final AccessLists lists;
    private final Engine engine;
    private final Identities identities;
    private final DimensionCatalog catalog;
    private final Responder responder;
    private final int order;

    public RateLimitFilter(
            Limits limits, Identities identities, DimensionCatalog catalog, Responder responder, int order) {
        this.rules = limits.rules();
        this.lists = limits.lists();
        this.engine = limits.engine();
        this.identities = identities;
        this.catalog = catalog;
        this.responder = responder;
        this.order = order;
    }

    @Override
    public int getOrder() {
        return order;
    }

    @Override
    public Mono<Void> filter(ServerWebExchange exchange, GatewayFilterChain chain) {
        if (exchange.getAttributes().put(SEEN, true) != null) {
            // A forward: route or a retry. One that follows a denial must not reach the upstream after all.
            return exchange.getResponse().isCommitted() ? Mono.empty() : chain.filter(exchange);
        }
        RuleSnapshot snapshot = rules.get();
        Wire wire = Wire.of(exchange.getRequest());
        RuleMatches matches = RuleMatches.of(snapshot, exchange, wire);
        CompiledRule redlistRule = redlistRule(snapshot, matches);
        if (matches.rules().isEmpty() && redlistRule == null && !lists.hasAddresses()) {
            return chain.filter(exchange);
        }

        RequestDimensions dimensions = new RequestDimensions(exchange, wire, identities, catalog, matches);
        IpList listed = lists.hasAddresses() ? lists.listOf(dimensions.address()) : null;
        if (listed != null) {
            return listed == IpList.WHITELIST
                    ? chain.filter(exchange)
                    : responder.deny(exchange, Ruling.listed(listed));
        }

        for (int i = 0; i < matches.rules().size(); i++) {
            dimensions.fetch(matches.rules().get(i));
        }
        if (redlistRule != null) {
            dimensions.fetchIdentity();
            dimensions.fetch(redlistRule);
        }
        Mono<Void> pending = dimensions.pending();
        if (pending == null) {
            return decide(RequestChecks.of(matches, redlistRule, dimensions, lists), exchange, wire, chain);
        }
        return pending.then(wire.resume())
                .then(Mono.defer(() ->
                        decide(RequestChecks.of(matches, redlistRule, dimensions, lists), exchange, wire, chain)));
    }

    private @Nullable CompiledRule redlistRule(RuleSnapshot snapshot, RuleMatches matches) {
        if (lists.redlist().isEmpty()) {
            return null;
        }
        CompiledRule rule = snapshot.redlistRule();
        boolean applies = rule.rule().enforcement().enabled()
                && rule.mismatch(matches.sent(), matches.method(), matches.routeId()) == null;
        return applies ? rule : null;
    }

    private Mono<Void> decide(List<Check> checks, ServerWebExchange exchange, Wire wire, GatewayFilterChain chain) {
        if (checks.isEmpty()) {
            return chain.filter(exchange);
        }
        CompletableFuture<Ruling> decided = new CompletableFuture<>();
        engine.decide(checks, decided::complete);
        Ruling known = decided.getNow(null);
        if (known != null) {
            freeAtTheEnd(known, wire);
            return wire.watch(responder.carryOut(known, exchange, wire, chain));
        }
        // The places are tied to the request's end outside the Mono, which a client that hung up has cancelled.
        CompletableFuture<Ruling> resumed = decided.thenApplyAsync(ruling -> freeAtTheEnd(ruling, wire), wire);
        return wire.watch(
                Mono.fromFuture(resumed, true).flatMap(ruling -> responder.carryOut(ruling, exchange, wire, chain)));
    }

    private static Ruling freeAtTheEnd(Ruling ruling, Wire wire) {
        Hold hold = ruling.hold();
        if (hold != null) {
            wire.whenEnded(hold::release);
        }
        return ruling;
    }
}
