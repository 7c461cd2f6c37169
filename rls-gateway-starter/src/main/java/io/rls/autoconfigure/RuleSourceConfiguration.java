package io.rls.autoconfigure;

import io.rls.source.CustomSources;
import io.rls.source.FileSource;
import io.rls.source.NacosDocument;
import io.rls.source.NacosSource;
import io.rls.source.PropertiesSource;
import io.rls.source.RuleRegistry;
import io.rls.source.RuleSource;
import io.rls.source.SourceStartException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Lazy;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.Environment;
import org.springframework.core.io.ResourceLoader;
import org.springframework.util.ClassUtils;

/**
 * The sources of rules below Redis. None is lazy, so each is tried, and may refuse to start, before the port opens. A
 * source that is not configured is a null bean.
 */
@Configuration(proxyBeanMethods = false)
@EnableConfigurationProperties({RuleSourceProperties.class, NacosProperties.class})
@Lazy(false)
class RuleSourceConfiguration {

    @Bean
    PropertiesSource rlsPropertiesSource(
            RuleRegistry registry, ConfigurableEnvironment environment, BeanFactory beans) {
        return new PropertiesSource(registry, environment, beans);
    }

    @Bean
    @Nullable
    FileSource rlsFileSource(RuleRegistry registry, RuleSourceProperties properties) {
        String file = properties.rulesFile();
        return file == null || file.isBlank()
                ? null
                : FileSource.watch(registry, Path.of(file.strip().replaceFirst("^file:", "")));
    }

    /** Typed loosely, because Spring inspects a bean's type and this one needs an optional library. */
    @Bean
    @Nullable
    AutoCloseable rlsNacosSource(
            RuleRegistry registry, NacosProperties properties, Environment environment, ResourceLoader resources) {
        NacosDocument document = properties.document(environment);
        if (document == null) {
            return null;
        }
        if (!ClassUtils.isPresent("com.alibaba.nacos.api.NacosFactory", resources.getClassLoader())) {
            throw new SourceStartException(
                    "rls.nacos.data-id is set, but the Nacos client (com.alibaba.nacos:nacos-client) is not on the class path.",
                    "Add the dependency com.alibaba.cloud:spring-cloud-starter-alibaba-nacos-config, which brings it,"
                            + " or remove rls.nacos.data-id.");
        }
        return NacosSource.follow(registry, document);
    }

    @Bean
    CustomSources rlsCustomSources(RuleRegistry registry, ObjectProvider<RuleSource> sources) {
        return new CustomSources(registry, sources.orderedStream().toList());
    }
}
