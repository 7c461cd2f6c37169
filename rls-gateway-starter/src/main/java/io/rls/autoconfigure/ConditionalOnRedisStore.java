package io.rls.autoconfigure;

import io.rls.Internal;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.springframework.boot.autoconfigure.condition.ConditionalOnProperty;

/** Holds unless {@code rls.store} is {@code memory}. */
@Internal
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.TYPE, ElementType.METHOD})
@ConditionalOnProperty(name = "rls.store", havingValue = "redis", matchIfMissing = true)
public @interface ConditionalOnRedisStore {}
