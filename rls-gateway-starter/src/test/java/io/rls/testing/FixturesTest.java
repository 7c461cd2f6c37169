package io.rls.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lettuce.core.RedisException;
import io.lettuce.core.RedisURI;
import io.lettuce.core.ScriptOutputType;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.junit.jupiter.api.Test;
import reactor.netty.http.client.HttpClient;

class FixturesTest {
    @Test
    void aServerWithAPasswordCountsScriptsAndRestartsEmpty() {
        try (RedisServer redis = RedisServer.start("--requirepass", "secret")) {
            redis.commands().eval("redis.call('set', KEYS[1], 1)", ScriptOutputType.VALUE, "key");
            assertThat(redis.scriptCalls()).isOne();
            assertThat(redis.properties()).containsEntry("spring.data.redis.password", "secret");
            redis.kill();
            assertThat(Ports.isOpen(redis.port())).isFalse();
            redis.restart();
            assertThat(redis.commands().dbsize()).isZero();
        }
    }

    @Test
    void aFrozenServerAnswersOnceThawed() throws Exception {
        try (RedisServer redis = RedisServer.start();
                var connection = RedisServer.CLIENT.connect(redis.uri())) {
            redis.freeze();
            var reply = connection.async().ping();
            assertThatThrownBy(() -> reply.get(200, TimeUnit.MILLISECONDS)).isInstanceOf(TimeoutException.class);
            redis.thaw();
            assertThat(reply.get()).isEqualTo("PONG");
        }
    }

    @Test
    void aServerThatRefusesItsOptionsSaysWhy() {
        assertThatThrownBy(() -> RedisServer.start("--no-such-option", "1")).hasMessageContaining("no-such-option");
    }

    @Test
    void aClusterMovesASlotKeyByKeyAndFailsOver() {
        try (RedisCluster cluster = RedisCluster.startWithReplicas()) {
            RedisServer source = cluster.masterOf("{a}");
            RedisServer target = cluster.masterOf("{b}");
            source.commands().set("{a}1", "one");
            source.commands().set("{a}2", "two");

            RedisCluster.SlotMove move = cluster.beginMove(RedisCluster.slotOf("{a}"), target);
            assertThat(move.moveKeys(1)).isOne();
            assertThat(source.commands().dbsize()).isOne();
            move.finish();
            assertThat(cluster.masterOf("{a}")).isSameAs(target);

            RedisServer promoted = cluster.failOver(target);
            assertThat(promoted.commands().get("{a}2")).isEqualTo("two");
            source.kill();
            RedisServer heir = cluster.failOver(source);
            assertThat(cluster.masters()).hasSize(3).contains(promoted, heir);
        }
    }

    @Test
    void sentinelPromotesTheReplica() {
        try (RedisSentinel redis = RedisSentinel.start()) {
            RedisServer replica = redis.replica();
            redis.killMaster();
            assertThat(redis.masters()).containsExactly(replica);
            assertThat(replica.commands().set("key", "value")).isEqualTo("OK");
        }
    }

    @Test
    void theProxyCutsBetweenARequestAndItsReply() {
        try (RedisServer redis = RedisServer.start();
                TcpProxy proxy = TcpProxy.start(redis.port());
                var connection = RedisServer.CLIENT.connect(RedisURI.create(Ports.HOST, proxy.port()))) {
            proxy.cutAtNextReply();
            assertThatThrownBy(() -> connection.sync().incr("count")).isInstanceOf(RedisException.class);
            assertThat(redis.commands().get("count")).isEqualTo("1");
        }
    }

    @Test
    void theUpstreamAnswersAsItsQueryAsks() {
        try (Upstream upstream = Upstream.start()) {
            var response = HttpClient.create()
                    .get()
                    .uri(upstream.uri() + "/a?status=401&header=X-Test:yes")
                    .response()
                    .block();
            assertThat(response.status().code()).isEqualTo(401);
            assertThat(response.responseHeaders().get("X-Test")).isEqualTo("yes");
            assertThat(upstream.hits("/a")).isOne();
        }
    }
}
