package io.rls.demo;

import java.util.Map;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;

/** The demo gateway. Limiting needs no code here: the starter on the class path and the rules in YAML are enough. */
@SpringBootApplication(proxyBeanMethods = false)
public final class DemoApplication {

    /** Not in application.yml, so that they hold also when {@code spring.config.location} replaces it. */
    private static final Map<String, Object> DEFAULTS = Map.ofEntries(
            Map.entry("spring.application.name", "rls-gateway-demo"),
            Map.entry("spring.main.banner-mode", "off"),
            Map.entry("spring.data.redis.repositories.enabled", false),
            Map.entry("management.endpoints.web.exposure.include", "health,prometheus,rls"),
            Map.entry("management.endpoint.health.probes.enabled", true),
            Map.entry("spring.cloud.nacos.config.import-check.enabled", false),
            // The fail policy answers while Redis is away, so the gateway must stay in rotation.
            Map.entry("management.health.redis.enabled", false));

    private DemoApplication() {}

    public static void main(String[] args) {
        Companions companions = new Companions();
        SpringApplication application = new SpringApplication(DemoApplication.class);
        application.setDefaultProperties(DEFAULTS);
        application.addInitializers(companions, new NacosOnlyWhenImported());
        try {
            application.run(args);
        } catch (RuntimeException failed) {
            companions.stop();
            throw failed;
        }
    }
}
