package io.rls.observe;

import static org.assertj.core.api.Assertions.assertThat;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Metrics;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.rls.autoconfigure.RlsAutoConfiguration;
import io.rls.limit.RateLimiter;
import org.junit.jupiter.api.Test;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.test.context.FilteredClassLoader;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.context.annotation.Bean;

class WithoutActuatorTest {

    private final ApplicationContextRunner runner = new ApplicationContextRunner()
            .withClassLoader(new FilteredClassLoader("org.springframework.boot.actuate"))
            .withConfiguration(AutoConfigurations.of(RlsAutoConfiguration.class))
            .withPropertyValues(
                    "rls.store=memory",
                    "rls.rules[0].ruleId=without-actuator",
                    "rls.rules[0].match=*",
                    "rls.rules[0].limit=1",
                    "rls.rules[0].window=1s");

    static class RegistryThatNeedsTheLimiter {
        @Bean
        MeterRegistry registry(RateLimiter limiter) {
            return new SimpleMeterRegistry();
        }
    }

    private static int series(MeterRegistry registry) {
        return registry.find("rls.decisions")
                .tag("rule", "without-actuator")
                .counters()
                .size();
    }

    @Test
    void metersGoToTheGlobalRegistryWhileTheApplicationRuns() {
        runner.run(context -> {
            assertThat(context).doesNotHaveBean("rlsEndpoint").doesNotHaveBean("rlsHealthIndicator");
            assertThat(series(Metrics.globalRegistry)).isEqualTo(4);
        });
        assertThat(series(Metrics.globalRegistry)).isZero();
    }

    @Test
    void theApplicationsRegistryIsUsedEvenIfItDependsOnTheLimiter() {
        runner.withUserConfiguration(RegistryThatNeedsTheLimiter.class)
                .run(context ->
                        assertThat(series(context.getBean(MeterRegistry.class))).isEqualTo(4));
    }
}
