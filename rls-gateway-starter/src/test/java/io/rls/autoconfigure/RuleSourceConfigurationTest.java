package io.rls.autoconfigure;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.rls.source.NacosDocument;
import io.rls.source.RuleRegistry;
import io.rls.source.RuleSource;
import io.rls.source.SourceRank;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Clock;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.boot.LazyInitializationBeanFactoryPostProcessor;
import org.springframework.boot.test.context.FilteredClassLoader;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.cloud.context.environment.EnvironmentChangeEvent;
import org.springframework.core.env.MapPropertySource;
import org.springframework.core.env.PropertySource;
import org.springframework.mock.env.MockEnvironment;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

class RuleSourceConfigurationTest {

    private final RuleRegistry registry = new RuleRegistry(Clock.systemUTC());
    private final ApplicationContextRunner runner = new ApplicationContextRunner()
            .withBean(RuleRegistry.class, () -> registry)
            .withUserConfiguration(RuleSourceConfiguration.class)
            .withInitializer(
                    context -> context.addBeanFactoryPostProcessor(new LazyInitializationBeanFactoryPostProcessor()));

    private static String document(String id) {
        return "[{ruleId: " + id + ", match: /a, limit: 1, window: 1s}]";
    }

    private static PropertySource<?> properties(String id, String limit) {
        return new MapPropertySource(
                "live",
                Map.of(
                        "rls.rules[0].ruleId",
                        id,
                        "rls.rules[0].match",
                        "/a",
                        "rls.rules[0].limit",
                        limit,
                        "rls.rules[0].window",
                        "1s"));
    }

    private List<String> inForce() {
        return registry.rulesOf(Set.of(SourceRank.values())).stream()
                .map(rule -> rule.id() + " from " + rule.source())
                .toList();
    }

    @Test
    void badRulesStopEvenALazyApplicationAndTheAnalyzerListsThem() {
        runner.withPropertyValues("rls.rules[0].ruleId=first", "rls.rules[0].limt=5", "rls.rules[1].algo=magic")
                .run(context -> assertThat(new RuleSourceFailureAnalyzer()
                                .analyze(context.getStartupFailure())
                                .getDescription())
                        .contains("rls.rules", "rule 'first', limt", "rule #2, algo", "token_bucket"));
    }

    @Test
    void aMissingFileStopsTheApplication() {
        runner.withPropertyValues("rls.rules-file=absent.yml")
                .run(context -> assertThat(context).getFailure().hasMessageContaining("absent.yml: cannot be read"));
    }

    @Test
    void aDataIdWithoutTheNacosClientNamesTheDependency() {
        ApplicationContextRunner without = runner.withClassLoader(new FilteredClassLoader("com.alibaba"));

        without.withPropertyValues("rls.nacos.data-id=rules")
                .run(context -> assertThat(new RuleSourceFailureAnalyzer()
                                .analyze(context.getStartupFailure())
                                .getAction())
                        .contains("spring-cloud-starter-alibaba-nacos-config"));
    }

    @Test
    void nacosSettingsDefaultToSpringCloudAlibabas() {
        MockEnvironment environment = new MockEnvironment()
                .withProperty("spring.cloud.nacos.server-addr", "127.0.0.1:1")
                .withProperty("spring.cloud.nacos.config.server-addr", "127.0.0.1:2")
                .withProperty("spring.cloud.nacos.config.namespace", "theirs")
                .withProperty("spring.cloud.nacos.password", "secret");
        NacosProperties properties = new NacosProperties(null, "", "G", "rules", "me", null, 1, 1, "FAIL_CLOSED");

        NacosDocument document = properties.document(environment);

        assertThat(document.client())
                .isEqualTo(Map.of("serverAddr", "127.0.0.1:2", "username", "me", "password", "secret"));
        assertThat(document.required()).isTrue();
        assertThat(document).hasToString("Nacos document G/rules");
    }

    @Test
    void aRefreshReplacesTheRulesUnlessTheNewOnesAreBad() {
        runner.run(context -> {
            Runnable refresh = () -> context.publishEvent(new EnvironmentChangeEvent(Set.of()));
            context.getEnvironment().getPropertySources().addFirst(properties("a", "1"));
            refresh.run();
            assertThat(inForce()).containsExactly("a from properties");

            context.getEnvironment().getPropertySources().addFirst(properties("b", "many"));
            refresh.run();
            assertThat(inForce()).containsExactly("a from properties");
            assertThat(registry.statuses().get(0).lastError()).contains("rule 'b', limit");

            List<String> threads = new CopyOnWriteArrayList<>();
            registry.onChange(snapshot -> threads.add(Thread.currentThread().getName()));
            context.getEnvironment().getPropertySources().remove("live");
            Mono.fromRunnable(refresh).subscribeOn(Schedulers.parallel()).block();
            await().until(() -> threads.contains("rls-source-properties"));
            assertThat(inForce()).isEmpty();
        });
    }

    @Test
    void aFileOutranksPropertiesAndIsFollowed(@TempDir Path folder) throws IOException {
        Path file = Files.writeString(folder.resolve("rules.yml"), document("a"));
        runner.withInitializer(
                        context -> context.getEnvironment().getPropertySources().addFirst(properties("a", "1")))
                .withPropertyValues("rls.rules-file=" + file)
                .run(context -> {
                    assertThat(inForce()).containsExactly("a from file");

                    Files.move(
                            Files.writeString(folder.resolve("new"), document("b")),
                            file,
                            StandardCopyOption.ATOMIC_MOVE);
                    await().untilAsserted(
                                    () -> assertThat(inForce()).containsExactly("a from properties", "b from file"));
                });
    }

    @Test
    void anApplicationsOwnSourceIsInForceAtStartAndKeepsItsLastGoodRules() {
        AtomicReference<RuleSource.Receiver> kept = new AtomicReference<>();
        RuleSource source = new RuleSource() {
            @Override
            public String name() {
                return "database";
            }

            @Override
            public void start(Receiver receiver) {
                kept.set(receiver);
                receiver.accept(document("a"));
            }
        };
        runner.withBean(RuleSource.class, () -> source).run(context -> {
            assertThat(inForce()).containsExactly("a from database");

            kept.get().accept(document("b"));
            kept.get().fail("no connection");
            await().until(() ->
                    "database: no connection".equals(registry.statuses().get(1).lastError()));
            assertThat(inForce()).containsExactly("b from database");
        });
    }

    @Test
    void theManualsSourceFollowsItsTable() {
        AtomicReference<Consumer<String>> change = new AtomicReference<>();
        ExampleSource.RuleTable table = new ExampleSource.RuleTable() {
            @Override
            public String document() {
                return RuleSourceConfigurationTest.document("a");
            }

            @Override
            public void onChange(Consumer<String> listener) {
                change.set(listener);
            }
        };
        runner.withBean(ExampleSource.RuleTable.class, () -> table)
                .withUserConfiguration(ExampleSource.class)
                .run(context -> {
                    assertThat(inForce()).containsExactly("a from database");
                    change.get().accept(document("b"));
                    await().until(() -> inForce().equals(List.of("b from database")));
                });
    }
}
