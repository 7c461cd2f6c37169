package io.rls.benchmark;

import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.cloud.gateway.filter.GatewayFilterChain;
import org.springframework.cloud.gateway.filter.GlobalFilter;
import org.springframework.cloud.gateway.route.Route;
import org.springframework.cloud.gateway.support.ServerWebExchangeUtils;
import org.springframework.core.Ordered;
import org.springframework.web.server.ServerWebExchange;
import reactor.core.publisher.Mono;

/**
 * Keeps our filter off the routes of the baseline and the peers. All can then run in one JVM, on the same compiled
 * code, and yet none of them pays for our look at the rules.
 */
final class OwnRouteOnly implements BeanPostProcessor {
    static final String ROUTE = "rls";

    @Override
    public Object postProcessAfterInitialization(Object bean, String name) {
        return bean instanceof GlobalFilter filter && bean.getClass().getName().startsWith("io.rls.")
                ? new Confined(filter)
                : bean;
    }

    private record Confined(GlobalFilter ours) implements GlobalFilter, Ordered {
        @Override
        public Mono<Void> filter(ServerWebExchange exchange, GatewayFilterChain chain) {
            Route route = exchange.getRequiredAttribute(ServerWebExchangeUtils.GATEWAY_ROUTE_ATTR);
            return route.getId().equals(ROUTE) ? ours.filter(exchange, chain) : chain.filter(exchange);
        }

        @Override
        public int getOrder() {
            return ((Ordered) ours).getOrder();
        }
    }
}
