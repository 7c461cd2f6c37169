package io.rls.autoconfigure;

import io.rls.store.redis.KeySpace;
import io.rls.store.redis.RedisConnector;
import io.rls.store.redis.RedisStore;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Lazy;
import org.springframework.data.redis.connection.lettuce.LettuceConnectionFactory;

@Lazy(false)
@Configuration(proxyBeanMethods = false)
@ConditionalOnRedisStore
class RedisStoreConfiguration {

    @Bean
    KeySpace rlsKeySpace(RlsProperties properties) {
        return new KeySpace(properties.redis().keyPrefix(), properties.redis().partitions());
    }

    @Bean
    RedisConnector rlsRedisConnector(
            ObjectProvider<LettuceConnectionFactory> factories, KeySpace keys, RlsProperties properties) {
        LettuceConnectionFactory factory = factories.getIfUnique();
        if (factory == null) {
            throw new IllegalStateException(
                    "The rate limiter takes its Redis settings from one LettuceConnectionFactory,"
                            + " which Boot makes from spring.data.redis.* unless another client replaces it. Declare one, mark"
                            + " one of several @Primary, or set rls.store=memory to run without Redis.");
        }
        return new RedisConnector(factory, keys, properties.redis().timeout());
    }

    @Bean
    RedisStore rlsRedisStore(RedisConnector connector, RlsProperties properties) {
        RlsProperties.Redis redis = properties.redis();
        return new RedisStore(
                connector,
                new RedisStore.Options(redis.timeout(), redis.maxWaiting(), properties.quotaZone(), () -> 0));
    }
}
