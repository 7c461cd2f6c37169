package io.rls.testing;

import java.util.List;
import java.util.Map;

/** A real Redis of any topology. */
public interface TestRedis extends AutoCloseable {
    /** The {@code spring.data.redis.*} properties that reach it. */
    Map<String, String> properties();

    /** The servers that take writes now. */
    List<RedisServer> masters();

    /** The properties as {@code name=value}. */
    default String[] propertyValues() {
        return properties().entrySet().stream().map(Object::toString).toArray(String[]::new);
    }

    /** Removes every key. */
    default void flush() {
        masters().forEach(master -> master.commands().flushall());
    }

    @Override
    void close();
}
