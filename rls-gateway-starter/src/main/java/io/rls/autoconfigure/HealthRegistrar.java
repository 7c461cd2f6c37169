package io.rls.autoconfigure;

import io.rls.observe.HealthDetail;
import io.rls.source.RuleRegistry;
import io.rls.store.CounterStore;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.support.BeanDefinitionRegistry;
import org.springframework.beans.factory.support.RootBeanDefinition;
import org.springframework.context.annotation.ImportBeanDefinitionRegistrar;
import org.springframework.core.env.Environment;
import org.springframework.core.type.AnnotationMetadata;

/** Registers the health indicator, whose type is only known at run time, as Boot would register one of its own. */
final class HealthRegistrar implements ImportBeanDefinitionRegistrar {

    private final BeanFactory beans;
    private final Environment environment;
    private final ClassLoader classLoader;

    HealthRegistrar(BeanFactory beans, Environment environment, ClassLoader classLoader) {
        this.beans = beans;
        this.environment = environment;
        this.classLoader = classLoader;
    }

    @Override
    public void registerBeanDefinitions(AnnotationMetadata importer, BeanDefinitionRegistry registry) {
        boolean byDefault = environment.getProperty("management.health.defaults.enabled", Boolean.class, true);
        Class<?> type = HealthDetail.indicatorType(classLoader);
        if (type != null && environment.getProperty("management.health.rls.enabled", Boolean.class, byDefault)) {
            RootBeanDefinition indicator = new RootBeanDefinition(type);
            indicator.setInstanceSupplier(() ->
                    HealthDetail.indicator(type, beans.getBean(RuleRegistry.class), beans.getBean(CounterStore.class)));
            registry.registerBeanDefinition("rlsHealthIndicator", indicator);
        }
    }
}
