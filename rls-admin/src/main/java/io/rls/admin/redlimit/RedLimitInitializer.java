package io.rls.admin.redlimit;

import java.util.Objects;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.context.ApplicationContextInitializer;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.MapPropertySource;

/** Reads RedLimit's file before any bean is made, since it may say where Redis is and which port to open. */
final class RedLimitInitializer implements ApplicationContextInitializer<ConfigurableApplicationContext> {

    @Override
    public void initialize(ConfigurableApplicationContext context) {
        ConfigurableEnvironment environment = context.getEnvironment();
        String location = Binder.get(environment)
                .bind("rls.admin.redlimit-config", String.class)
                .orElse("");
        if (location.isBlank()) {
            location = Objects.requireNonNullElse(environment.getProperty("CONFIG_FILE_PATH"), "");
        }
        if (!location.isBlank()) {
            RedLimitFile file = RedLimitFile.read(location);
            environment.getPropertySources().addLast(new MapPropertySource("redlimit", file.properties()));
            context.getBeanFactory().registerSingleton("redLimitFile", file);
        }
    }
}
