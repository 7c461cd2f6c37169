package io.rls.state;

import io.rls.fleet.NodeRole;
import io.rls.testing.TestRedis;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Stream;

/** The nodes of one test, under a key prefix of their own. */
public final class TestNodes implements AutoCloseable {

    private final String prefix = "t" + UUID.randomUUID().toString().substring(0, 8);
    private final List<TestNode> started = new ArrayList<>();

    public TestNode start(TestRedis redis) {
        return start(redis.properties(), NodeRole.APPLICATION);
    }

    public TestNode start(Map<String, String> redis, NodeRole role, String... properties) {
        String[] all = Stream.concat(
                        Stream.of("rls.redis.key-prefix=" + prefix, "rls.redis.timeout=5s"), Stream.of(properties))
                .toArray(String[]::new);
        TestNode node = new TestNode(redis, role, all);
        started.add(node);
        return node;
    }

    @Override
    public void close() {
        started.parallelStream().forEach(TestNode::close);
        started.clear();
    }
}
