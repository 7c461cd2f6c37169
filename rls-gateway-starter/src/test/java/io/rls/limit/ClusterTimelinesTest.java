package io.rls.limit;

import io.rls.testing.RedisCluster;
import io.rls.testing.TestRedis;

class ClusterTimelinesTest extends RedisTimelinesTest {

    @Override
    TestRedis startRedis() {
        return RedisCluster.start();
    }
}
