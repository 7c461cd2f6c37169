package io.rls.demo;

import com.alibaba.cloud.nacos.NacosConfigManager;
import java.util.Map;
import org.springframework.context.ApplicationContextInitializer;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.env.MapPropertySource;

/**
 * Turns Spring Cloud Alibaba off unless {@code spring.config.import} named Nacos. It would otherwise start a client,
 * which writes to the user's home folder. {@code rls.nacos.*} has a client of its own and is not affected.
 */
final class NacosOnlyWhenImported implements ApplicationContextInitializer<ConfigurableApplicationContext> {

    @Override
    public void initialize(ConfigurableApplicationContext context) {
        // By now only an import can have made the manager.
        if (NacosConfigManager.getInstance() == null) {
            context.getEnvironment()
                    .getPropertySources()
                    .addLast(new MapPropertySource("nacos-off", Map.of("spring.cloud.nacos.config.enabled", false)));
        }
    }
}
