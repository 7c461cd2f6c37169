package io.rls.observe;

import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import io.rls.Internal;
import io.rls.source.RuleRegistry;
import io.rls.source.SourceStatus;
import io.rls.store.CounterStore;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.DisposableBean;

/** Meters for the store and for each rule source. They are read when scraped, and cost a request nothing. */
@Internal
public final class StatusMeters implements DisposableBean {

    private final RuleRegistry rules;
    private final CounterStore store;
    private final Set<String> sources = new HashSet<>();
    private final List<Meter> published = new ArrayList<>();
    private @Nullable MeterRegistry registry;

    public StatusMeters(RuleRegistry rules, CounterStore store) {
        this.rules = rules;
        this.store = store;
    }

    /** Call once, when the sources have registered. One that comes later is seen with its first rules. */
    public void publishTo(MeterRegistry meters) {
        addStore(meters);
        rules.onChange(snapshot -> addSources());
    }

    private synchronized void addStore(MeterRegistry meters) {
        registry = meters;
        published.add(Gauge.builder("rls.store.up", store, each -> each.status().up() ? 1 : 0)
                .description("Whether every counter can be reached")
                .register(meters));
        published.add(FunctionCounter.builder("rls.store.failures", store, each ->
                        (double) each.status().failures())
                .description("Requests that the store left without an answer")
                .register(meters));
        published.add(FunctionCounter.builder("rls.store.overloads", store, each ->
                        (double) each.status().overloads())
                .description("Requests decided on this node alone because too many were waiting for the store")
                .register(meters));
    }

    private synchronized void addSources() {
        for (SourceStatus source : rules.statuses()) {
            if (registry != null && sources.add(source.name())) {
                addSource(source.name(), registry);
            }
        }
    }

    private void addSource(String name, MeterRegistry meters) {
        published.add(Gauge.builder("rls.source.rules", rules, read(name, SourceStatus::ruleCount))
                .description("Rules that the source holds")
                .tag("source", name)
                .register(meters));
        published.add(Gauge.builder("rls.source.up", rules, read(name, source -> source.healthy() ? 1 : 0))
                .description("Whether the source's latest attempt went well")
                .tag("source", name)
                .register(meters));
        published.add(Gauge.builder("rls.source.last.success", rules, read(name, StatusMeters::lastSuccess))
                .description("When the source last delivered or confirmed good rules, since the epoch; 0 for never")
                .baseUnit("seconds")
                .tag("source", name)
                .register(meters));
        published.add(FunctionCounter.builder(
                        "rls.source.failures", rules, read(name, source -> (double) source.failures()))
                .description("Attempts in which the source could not be read or held bad rules")
                .tag("source", name)
                .register(meters));
    }

    private static double lastSuccess(SourceStatus source) {
        Instant at = source.lastSuccess();
        return at == null ? 0 : at.toEpochMilli() / 1000.0;
    }

    private static ToDoubleFunction<RuleRegistry> read(String name, ToDoubleFunction<SourceStatus> figure) {
        return rules -> rules.statuses().stream()
                .filter(source -> source.name().equals(name))
                .mapToDouble(figure)
                .sum();
    }

    /** The global registry outlives an application. */
    @Override
    public synchronized void destroy() {
        if (registry != null) {
            published.forEach(registry::remove);
            registry = null;
        }
    }
}
