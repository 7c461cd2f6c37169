package io.rls.gateway;

import io.rls.access.AccessLists;
import io.rls.limit.Costs;
import io.rls.rule.CompiledRule;
import io.rls.rule.RequestPath;
import io.rls.rule.RuleSnapshot;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import org.springframework.cloud.gateway.route.Route;
import org.springframework.cloud.gateway.support.ServerWebExchangeUtils;
import org.springframework.http.server.reactive.ServerHttpRequest;
import org.springframework.web.server.ServerWebExchange;

/**
 * The rules that a request's path, method and route select. When Boot's forwarded-header handling is on, a client can
 * send part of a path as {@code X-Forwarded-Prefix} and be routed by the whole, so rules of either path apply.
 *
 * @param prefixed null unless the gateway routes the request by a longer path than was sent
 */
record RuleMatches(
        List<CompiledRule> rules,
        RequestPath sent,
        @Nullable RequestPath prefixed,
        String method,
        @Nullable String routeId) {

    static RuleMatches of(RuleSnapshot snapshot, ServerWebExchange exchange, Wire wire) {
        ServerHttpRequest request = exchange.getRequest();
        Route route = exchange.getAttribute(ServerWebExchangeUtils.GATEWAY_ROUTE_ATTR);
        String routeId = route == null ? null : route.getId();
        String method = request.getMethod().name().toUpperCase(Locale.ROOT);
        String raw = wire.path();
        RequestPath sent = RequestPath.of(raw);
        List<CompiledRule> rules = snapshot.matching(sent, method, routeId);

        String prefix = request.getPath().contextPath().value();
        if (prefix.isEmpty() || request.getPath().value().equals(raw)) {
            return new RuleMatches(rules, sent, null, method, routeId);
        }
        RequestPath prefixed = RequestPath.of(prefix + raw);
        for (CompiledRule rule : snapshot.matching(prefixed, method, routeId)) {
            if (!rules.contains(rule)) {
                rules.add(rule);
            }
        }
        return new RuleMatches(rules, sent, prefixed, method, routeId);
    }

    /** The path that brought the rule in. */
    RequestPath pathFor(@Nullable CompiledRule rule) {
        return prefixed == null || rule == null || rule.matches(sent) ? sent : prefixed;
    }

    long cost(CompiledRule rule, AccessLists lists) {
        long cost = Costs.of(rule, method, pathFor(rule), lists);
        return prefixed == null ? cost : Math.max(cost, Costs.of(rule, method, prefixed, lists));
    }
}
