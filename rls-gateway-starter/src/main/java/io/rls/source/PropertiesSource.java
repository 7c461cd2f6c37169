package io.rls.source;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.rls.Internal;
import io.rls.rule.Rule;
import io.rls.rule.format.InvalidRulesException;
import io.rls.rule.format.RuleProperties;
import io.rls.rule.format.RuleWriter;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.context.ApplicationEvent;
import org.springframework.context.event.SmartApplicationListener;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.EnumerablePropertySource;
import org.springframework.core.env.PropertySource;
import org.springframework.util.DigestUtils;
import reactor.core.scheduler.Schedulers;

/** The rules under {@code rls.rules}, read again on every Spring Cloud refresh. */
@Internal
public final class PropertiesSource implements SmartApplicationListener, AutoCloseable {

    private static final String NAME = "properties";

    /** By name, since Spring Cloud's context need not be on the class path. */
    private static final String REFRESHED = "org.springframework.cloud.context.environment.EnvironmentChangeEvent";

    private final ConfigurableEnvironment environment;
    private final RuleRegistry.Slot slot;
    private final SourceThread thread = new SourceThread(NAME);
    private @Nullable PropertySource<?> origin;

    /** @throws SourceStartException when the rules are bad */
    public PropertiesSource(RuleRegistry registry, ConfigurableEnvironment environment) {
        this.environment = environment;
        slot = registry.register(NAME, SourceRank.PROPERTIES);
        try {
            load();
        } catch (InvalidRulesException e) {
            throw new SourceStartException(String.valueOf(e.getMessage()), "Correct the rules under rls.rules.");
        }
    }

    @Override
    public boolean supportsEventType(Class<? extends ApplicationEvent> type) {
        return type.getName().equals(REFRESHED);
    }

    @Override
    public void onApplicationEvent(ApplicationEvent event) {
        thread.offer(this::reload);
        // Whoever asked for the refresh expects the rules in force on its return, if its thread may wait.
        if (!Schedulers.isInNonBlockingThread() && !thread.isClosed()) {
            thread.awaitOffered();
        }
    }

    private void reload() {
        if (origin != null && isBlank(environment.getPropertySources().get(origin.getName()))) {
            slot.fail(origin.getName()
                    + " held rls.rules and is now blank or deleted; write 'rls.rules: []' for no rules");
            return;
        }
        try {
            load();
        } catch (InvalidRulesException e) {
            slot.fail(String.valueOf(e.getMessage()));
        }
    }

    /** Spring Cloud Alibaba gives an imported document that is gone as a property source with nothing in it. */
    private static boolean isBlank(@Nullable PropertySource<?> source) {
        return source instanceof EnumerablePropertySource<?> names
                && names.getPropertyNames().length == 0
                && names.getClass().getName().startsWith("com.alibaba.cloud.nacos.");
    }

    private void load() {
        EnumerablePropertySource<?> defining = RuleProperties.definingSource(environment);
        List<Rule> rules = defining == null ? List.of() : RuleProperties.read(defining, environment);
        String written = rules.stream().map(RuleWriter::toJson).toList().toString();
        slot.update(rules, DigestUtils.md5DigestAsHex(written.getBytes(UTF_8)));
        origin = defining;
    }

    @Override
    public void close() {
        thread.close();
    }
}
