package io.rls.state;

import static org.awaitility.Awaitility.await;

import io.rls.access.AccessLists;
import io.rls.autoconfigure.RlsAutoConfiguration;
import io.rls.fleet.NodeRole;
import io.rls.rule.CompiledRule;
import io.rls.rule.Rule;
import io.rls.source.RuleRegistry;
import io.rls.source.SourceStatus;
import io.rls.store.redis.KeySpace;
import io.rls.store.redis.RedisConnector;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.springframework.boot.LazyInitializationBeanFactoryPostProcessor;
import org.springframework.boot.autoconfigure.data.redis.RedisAutoConfiguration;
import org.springframework.boot.test.util.TestPropertyValues;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;

/** One node, wired by the real auto-configuration under lazy initialisation, which must not put off the first load. */
public final class TestNode implements AutoCloseable {

    public static final Duration PATIENCE = Duration.ofSeconds(40);

    private final AnnotationConfigApplicationContext context = new AnnotationConfigApplicationContext();
    private StoredState state;
    private RuleRegistry registry;
    private AccessLists access;

    public TestNode(Map<String, String> redis, NodeRole role, String... properties) {
        TestPropertyValues.of(redis).and(properties).applyTo(context);
        context.registerBean(NodeRole.class, () -> role);
        context.register(RedisAutoConfiguration.class, RlsAutoConfiguration.class);
        context.addBeanFactoryPostProcessor(new LazyInitializationBeanFactoryPostProcessor());
        context.refresh();
        state = bean(StoredState.class);
        registry = bean(RuleRegistry.class);
        access = bean(AccessLists.class);
    }

    public static Rule rule(String id, long limit) {
        return Rule.scope(id, limit, 60_000, 0, 1000);
    }

    public static void eventually(org.awaitility.core.ThrowingRunnable assertion) {
        await().atMost(PATIENCE)
                .pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(25))
                .untilAsserted(assertion);
    }

    public <T> T bean(Class<T> type) {
        return context.getBean(type);
    }

    /** Redis's clock cannot be advanced, so tests of what is dropped shorten the wait instead. */
    TestNode keepingDeletionsFor(long ms) {
        state.stop();
        registry = new RuleRegistry(Clock.systemUTC());
        access = new AccessLists(Clock.systemUTC(), List.of(), List.of());
        state = new StoredState(
                bean(RedisConnector.class), bean(KeySpace.class), registry, access, new Retention(ms, ms));
        state.start();
        return this;
    }

    /** Stopped, the node is away but keeps what it holds. */
    StoredState state() {
        return state;
    }

    StoredRules rules() {
        return new StoredRules(state);
    }

    StoredLists lists() {
        return new StoredLists(state);
    }

    AccessLists access() {
        return access;
    }

    public String key(String kind) {
        return bean(KeySpace.class).stateKey(kind);
    }

    public StoredRules.Saved save(String id, long limit) {
        return rules().save(rule(id, limit), StoredRules.Precondition.NONE).block(PATIENCE);
    }

    boolean delete(String id) {
        return rules().delete(id, StoredRules.Precondition.NONE).block(PATIENCE);
    }

    void redlist(String id, long ttlMs) {
        lists().updateRedlist(Map.of(id, ttlMs)).block(PATIENCE);
    }

    /** The limit of each rule in force. */
    public Map<String, Long> limits() {
        return registry.snapshot().rules().stream()
                .collect(Collectors.toMap(
                        CompiledRule::id, rule -> rule.rule().allowance().limit()));
    }

    SourceStatus status() {
        return registry.statuses().stream()
                .filter(status -> status.name().equals(StoredRules.SOURCE))
                .findFirst()
                .orElseThrow();
    }

    @Override
    public void close() {
        state.stop();
        context.close();
    }
}
