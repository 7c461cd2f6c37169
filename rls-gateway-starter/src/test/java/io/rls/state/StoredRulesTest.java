package io.rls.state;

import static io.rls.state.TestNode.eventually;
import static io.rls.state.TestNode.rule;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.rls.fleet.NodeRole;
import io.rls.rule.Algorithm;
import io.rls.rule.format.StoredRuleFormat;
import io.rls.store.redis.KeySpace;
import io.rls.testing.RedisServer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import reactor.core.publisher.Flux;

class StoredRulesTest {

    private static RedisServer redis;
    private final TestNodes nodes = new TestNodes();

    @BeforeAll
    static void startRedis() {
        redis = RedisServer.start();
    }

    @AfterAll
    static void stopRedis() {
        redis.close();
    }

    @AfterEach
    void stopNodes() {
        nodes.close();
    }

    @Test
    void aWriterSeesItsWriteAtOnceAndANewNodeStartsWithIt() {
        TestNode writer = nodes.start(redis);
        writer.save("登录", 5);
        writer.save("gone", 1);
        assertThat(writer.delete("gone")).isTrue();
        assertThat(writer.delete("gone")).isFalse();

        assertThat(writer.limits()).isEqualTo(Map.of("登录", 5L));
        assertThat(nodes.start(redis).limits()).isEqualTo(Map.of("登录", 5L));
        assertThat(redis.commands().keys(writer.key("rule") + "*")).containsExactly(writer.key("rule") + ":登录");
    }

    @Test
    void ofWritersThatRaceWithOneEtagExactlyOneWins() {
        List<TestNode> writers = List.of(nodes.start(redis), nodes.start(redis));
        for (int round = 0; round < 10; round++) {
            String etag = writers.get(0).save("raced", 100).etag();
            List<StoredRules.Saved> winners = Flux.range(0, 6)
                    .flatMap(i -> writers.get(i % 2)
                            .rules()
                            .save(rule("raced", i), etag::equals)
                            .onErrorComplete(StaleRuleException.class))
                    .collectList()
                    .block();
            assertThat(winners).hasSize(1);
            for (TestNode writer : writers) {
                eventually(() -> assertThat(writer.rules().get("raced").block()).isEqualTo(winners.get(0)));
            }
        }
    }

    @Test
    void historyHoldsTheLastTwentyRevisionsAndOutlivesADeletion() {
        TestNode node = nodes.start(redis);
        LongStream.rangeClosed(1, 24).forEach(limit -> node.save("edited", limit));
        node.delete("edited");
        node.save("edited", 25);

        List<StoredRules.Saved> history = node.rules().history("edited").block();
        assertThat(history)
                .hasSize(20)
                .allSatisfy(saved -> assertThat(saved.rule()).isEqualTo(rule("edited", saved.revision())));
        assertThat(history.get(0).revision()).isEqualTo(25);
        assertThat(history.get(19).revision()).isEqualTo(6);
        assertThat(node.rules().history("never").block()).isEmpty();
    }

    @Test
    void theRuleAfterTenThousandIsRefusedButAReplacementIsNot() {
        TestNode node = nodes.start(redis);
        node.state()
                .write(
                        Kind.RULE,
                        () -> IntStream.range(0, 10_000)
                                .mapToObj(i ->
                                        new Change("r" + i, Entry.FOREVER, 0, StoredRuleFormat.write(rule("r" + i, 1))))
                                .toList(),
                        replica -> true)
                .block();

        assertThatThrownBy(() -> node.save("more", 1))
                .isInstanceOf(TooManyEntriesException.class)
                .hasMessageContaining("10,000");
        node.save("r7", 2);
        assertThat(node.limits()).hasSize(10_000).containsEntry("r7", 2L);
    }

    @Test
    void aChangeArrivesWithoutPubSub() {
        redis.commands()
                .dispatch(
                        io.lettuce.core.protocol.CommandType.ACL,
                        new io.lettuce.core.output.StatusOutput<>(io.lettuce.core.codec.StringCodec.UTF8),
                        new io.lettuce.core.protocol.CommandArgs<>(io.lettuce.core.codec.StringCodec.UTF8)
                                .addValues("SETUSER", "deaf", "on", ">word", "~*", "+@all", "resetchannels"));
        Map<String, String> deaf = new HashMap<>(redis.properties());
        deaf.putAll(Map.of("spring.data.redis.username", "deaf", "spring.data.redis.password", "word"));
        TestNode writer = nodes.start(deaf, NodeRole.APPLICATION);
        TestNode reader = nodes.start(deaf, NodeRole.APPLICATION);

        writer.save("quiet", 3);

        eventually(() -> assertThat(reader.limits()).containsEntry("quiet", 3L));
        assertThat(redis.commands().pubsubChannels(StateScript.channel(writer.bean(KeySpace.class))))
                .isEmpty();
    }

    @Test
    void aRuleFromANewerReleaseIsReportedAndLeftAloneAndCostsNoOther() {
        TestNode writer = nodes.start(redis);
        writer.save("old", 1);
        writer.save("new", 2);
        String key = writer.key("rule") + ":new";
        String newer = redis.commands().get(key).replace("fixed_window", "adaptive");
        redis.commands().set(key, newer);

        for (TestNode node : List.of(nodes.start(redis), writer)) {
            eventually(() -> assertThat(node.status().lastError()).contains("adaptive"));
            assertThat(node.rules().get("new").block().rule().allowance().algorithm())
                    .isEqualTo(Algorithm.UNSUPPORTED);
            assertThat(node.limits()).containsEntry("old", 1L);
        }
        assertThat(redis.commands().get(key)).isEqualTo(newer);
    }

    @Test
    void aRuleKeyThatIsEvictedOrOverwrittenIsWrittenBack() {
        TestNode holder = nodes.start(redis);
        Stream.of("evicted", "garbled", "foreign", "sound").forEach(id -> holder.save(id, 1));
        holder.state().stop();
        String keys = holder.key("rule") + ":";
        redis.commands().del(keys + "evicted", keys + "foreign");
        redis.commands().set(keys + "garbled", "hello");
        redis.commands().lpush(keys + "foreign", "x");

        TestNode fresh = nodes.start(redis);
        assertThat(fresh.limits()).containsOnlyKeys("sound");
        assertThat(fresh.status().lastError()).contains("evicted", "garbled", "foreign");

        holder.state().start();
        eventually(() -> assertThat(fresh.limits()).hasSize(4));
        eventually(() -> assertThat(fresh.status().healthy()).isTrue());
    }

    @Test
    void aForeignValueUnderAnyKeyOfTheStructureLosesNothing() {
        TestNode writer = nodes.start(redis);
        TestNode reader = nodes.start(redis);
        writer.redlist("kept", 600_000);
        for (String kind : List.of("state", "entries", "log", "marks")) {
            redis.commands().set(writer.key(kind), "foreign");
            redis.commands().set(writer.key("history") + ":" + kind, "foreign");
            writer.save(kind, 1);
            eventually(() -> assertThat(reader.limits()).containsKey(kind));
        }
        redis.commands().hset(writer.key("entries"), Map.of("red:bad", "not a header", "later:kind", "1 1 1 1"));

        TestNode fresh = nodes.start(redis);
        assertThat(fresh.limits()).containsOnlyKeys("state", "entries", "log", "marks");
        assertThat(fresh.access().redlist()).containsOnlyKeys("kept");
    }

    @Test
    void stateOfANewerFormatIsNeitherReadNorOverwritten() {
        TestNode node = nodes.start(redis);
        node.save("held", 1);
        redis.commands().hset(node.key("state"), "format", "2");

        assertThatThrownBy(() -> node.save("other", 1))
                .isInstanceOf(StateUnavailableException.class)
                .hasMessageContaining("newer release");
        assertThat(node.limits()).containsOnlyKeys("held");
        assertThat(redis.commands().hget(node.key("state"), "format")).isEqualTo("2");
    }

    @Test
    void aNodeAwayForLongerThanDeletionsAreKeptDoesNotBringTheDeadBack() {
        TestNode writer = nodes.start(redis).keepingDeletionsFor(1);
        writer.save("dead", 1);
        writer.save("alive", 1);
        writer.redlist("shortened", 3_600_000);
        TestNode away = nodes.start(redis);
        TestNode awayThroughALoss = nodes.start(redis);
        away.state().stop();
        awayThroughALoss.state().stop();
        writer.delete("dead");
        writer.redlist("shortened", 1);
        eventually(
                () -> assertThat(redis.commands().hkeys(writer.key("entries"))).containsOnly("", "rule:alive"));

        away.state().start();
        redis.flush();
        writer.save("later", 1);
        awayThroughALoss.state().start();

        for (TestNode node : List.of(away, awayThroughALoss, nodes.start(redis))) {
            eventually(() -> assertThat(node.limits()).containsOnlyKeys("alive", "later"));
            assertThat(node.access().redlist()).isEmpty();
        }
    }
}
