package io.rls.observe;

import io.rls.Internal;
import io.rls.source.RuleRegistry;
import io.rls.source.SourceStatus;
import io.rls.store.CounterStore;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ClassUtils;

/**
 * The limiter's health, which is always UP: a gateway without Redis still answers, so trouble is only a detail. It is a
 * proxy because Boot 3 and Boot 4 keep the same health types in different packages.
 */
@Internal
public final class HealthDetail implements InvocationHandler {

    private final RuleRegistry rules;
    private final CounterStore store;

    private HealthDetail(RuleRegistry rules, CounterStore store) {
        this.rules = rules;
        this.store = store;
    }

    /** This Boot's {@code HealthIndicator}; null without Actuator. */
    public static @Nullable Class<?> indicatorType(ClassLoader classLoader) {
        return Stream.of(
                        "org.springframework.boot.health.contributor.HealthIndicator",
                        "org.springframework.boot.actuate.health.HealthIndicator")
                .filter(name -> ClassUtils.isPresent(name, classLoader))
                .findFirst()
                .map(name -> ClassUtils.resolveClassName(name, classLoader))
                .orElse(null);
    }

    public static Object indicator(Class<?> type, RuleRegistry rules, CounterStore store) {
        return Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, new HealthDetail(rules, store));
    }

    @Override
    public Object invoke(Object proxy, Method method, Object[] arguments) throws Throwable {
        if (method.isDefault()) {
            return InvocationHandler.invokeDefault(proxy, method, arguments);
        }
        return switch (method.getName()) {
            case "equals" -> proxy == arguments[0];
            case "hashCode" -> System.identityHashCode(proxy);
            case "toString" -> "rls health";
            default -> up(method.getReturnType());
        };
    }

    private Object up(Class<?> health) throws ReflectiveOperationException {
        Map<String, Object> details = new LinkedHashMap<>();
        details.put(
                "degraded", !store.status().up() || !rules.statuses().stream().allMatch(SourceStatus::healthy));
        details.put("rules", rules.snapshot().rules().size());
        details.put("store", Reports.store(store));
        details.put("sources", Reports.sources(rules));
        Object builder = health.getMethod("up").invoke(null);
        builder.getClass().getMethod("withDetails", Map.class).invoke(builder, details);
        return builder.getClass().getMethod("build").invoke(builder);
    }
}
