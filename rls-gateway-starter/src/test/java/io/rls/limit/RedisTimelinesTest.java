package io.rls.limit;

import io.rls.store.CounterStore;
import io.rls.store.redis.TestStore;
import io.rls.testing.RedisServer;
import io.rls.testing.TestRedis;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;

class RedisTimelinesTest extends Timelines {

    private TestRedis redis;
    private TestStore opened;

    TestRedis startRedis() {
        return RedisServer.start();
    }

    @BeforeAll
    void connect() {
        redis = startRedis();
        opened = TestStore.open(redis.properties(), ZONE, clock::millis);
    }

    @AfterAll
    void disconnect() {
        opened.close();
        redis.close();
    }

    @Override
    CounterStore emptyStore() {
        redis.flush();
        return opened.store();
    }
}
