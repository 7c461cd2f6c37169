package io.rls.state;

import static io.rls.state.TestNode.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.rls.access.Address;
import io.rls.access.AddressRange;
import io.rls.access.AddressSet;
import io.rls.access.IpList;
import io.rls.testing.RedisServer;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import reactor.core.publisher.Flux;

class StoredListsTest {

    private static final long HOUR = 3_600_000;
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

    private static Map<String, Long> ids(String prefix, int count) {
        return IntStream.range(0, count).boxed().collect(Collectors.toMap(i -> prefix + i, i -> HOUR));
    }

    @Test
    void addressesAndWeightsReachOtherNodesAndLeaveThemAgain() {
        TestNode writer = nodes.start(redis);
        TestNode reader = nodes.start(redis);
        List<AddressRange> range = List.of(AddressRange.parse("10.1.2.3/8"));
        writer.lists().addAddresses(IpList.BLACKLIST, range, null).block();
        writer.lists()
                .updateWeights("a:b", Map.of("c", new StoredLists.TimedWeight(7, HOUR)))
                .block();
        writer.lists()
                .updateWeights("a", Map.of("b:c", new StoredLists.TimedWeight(9, Long.MAX_VALUE)))
                .block();

        eventually(() -> assertThat(reader.access().weight("a", "b:c")).isEqualTo(9));
        assertThat(reader.access().weight("a:b", "c")).isEqualTo(7);
        assertThat(reader.access().listOf(Address.parse("10.9.9.9"))).isEqualTo(IpList.BLACKLIST);
        assertThat(reader.lists().addresses(IpList.BLACKLIST).block())
                .isEqualTo(Map.of("10.0.0.0/8", AddressSet.FOREVER));

        writer.lists().removeAddresses(IpList.BLACKLIST, range).block();
        writer.lists()
                .updateWeights("a", Map.of("b:c", new StoredLists.TimedWeight(9, 0)))
                .block();
        eventually(() -> assertThat(reader.lists().weights().block()).hasSize(1));
        assertThat(reader.access().hasAddresses()).isFalse();
    }

    @Test
    void anExpiredEntryLeavesMemoryAndThenRedis() {
        TestNode node = nodes.start(redis).keepingDeletionsFor(1);
        node.lists()
                .addAddresses(IpList.WHITELIST, List.of(AddressRange.parse("::1")), 200L)
                .block();
        node.redlist("brief", 200);

        eventually(() -> assertThat(redis.commands().hkeys(node.key("entries"))).containsOnly(""));
        eventually(() -> assertThat(node.access().hasAddresses()).isFalse());
        eventually(() -> assertThat(node.access().redlist()).isEmpty());
        assertThat(redis.commands().zcard(node.key("log"))).isEqualTo(1);
    }

    @Test
    void aRedlistedAddressMatchesItsCanonicalSpellingWhileAnySpellingIsListed() {
        TestNode node = nodes.start(redis);
        node.redlist("2001:db8::1", HOUR);
        node.redlist("2001:DB8:0::1", HOUR);
        node.redlist(" Ann {x}\n", HOUR);
        node.redlist("2001:db8::1", 0);

        assertThat(node.lists().redlist().block()).containsOnlyKeys("2001:DB8:0::1", " Ann {x}\n");
        assertThat(node.access().redlist()).containsOnlyKeys("2001:DB8:0::1", "2001:db8::1", " Ann {x}\n");
        node.redlist("2001:DB8:0::1", 0);
        assertThat(node.access().redlist()).containsOnlyKeys(" Ann {x}\n");
    }

    @Test
    void oneBadEntryRefusesTheWholeWrite() {
        TestNode node = nodes.start(redis);
        for (var bad :
                List.of(Map.entry("x".repeat(1025), HOUR), Map.entry("half\ud800", HOUR), Map.entry("past", -1L))) {
            Map<String, Long> ids = ids("good", 500);
            ids.put(bad.getKey(), bad.getValue());
            assertThatThrownBy(() -> node.lists().updateRedlist(ids).block())
                    .isInstanceOf(IllegalArgumentException.class);
        }
        assertThat(node.lists().redlist().block()).isEmpty();
    }

    @Test
    void withAFullRedlistOnlyTheChangeTravelsAndRulesOvertakeALargeWrite() {
        TestNode writer = nodes.start(redis);
        TestNode reader = nodes.start(redis);
        CompletableFuture<Void> large =
                writer.lists().updateRedlist(ids("id", 99_999)).toFuture();
        await().pollInterval(Duration.ofMillis(1))
                .until(() -> !writer.access().redlist().isEmpty());
        writer.save("urgent", 1);
        large.join();
        assertThat(redis.commands().zscore(writer.key("log"), "rule:urgent")).isLessThan(99_999);
        eventually(() -> assertThat(reader.access().redlist().size()).isEqualTo(99_999));

        long sent = Long.parseLong(redis.info("total_net_output_bytes"));
        writer.redlist("last", HOUR);
        eventually(() -> assertThat(reader.access().isRedlisted("last")).isTrue());
        assertThat(Long.parseLong(redis.info("total_net_output_bytes")) - sent).isLessThan(100_000);

        assertThatThrownBy(() -> writer.lists()
                        .updateRedlist(Map.of("id1", 0L, "a", HOUR, "b", HOUR))
                        .block())
                .isInstanceOf(TooManyEntriesException.class);
        assertThat(writer.access().isRedlisted("id1")).isTrue();
        writer.lists()
                .updateRedlist(Map.of("id1", 0L, "id2", 2 * HOUR, "a", HOUR))
                .block();
        assertThat(writer.access().redlist().size()).isEqualTo(100_000);
    }

    @Test
    void ofTwoLargeWritesThatFitOnlyAloneOneIsMadeWholeAndTheOtherNotAtAll() {
        List<TestNode> writers = List.of(nodes.start(redis), nodes.start(redis));
        Map<String, StoredLists.TimedWeight> paths = new HashMap<>();
        IntStream.range(0, 6000).forEach(i -> paths.put("/" + i, new StoredLists.TimedWeight(2, HOUR)));

        List<Integer> made = Flux.range(0, 2)
                .flatMap(i -> writers.get(i)
                        .lists()
                        .updateWeights("scope" + i, paths)
                        .thenReturn(i)
                        .onErrorComplete(TooManyEntriesException.class))
                .collectList()
                .block();

        assertThat(made).hasSize(1);
        assertThat(nodes.start(redis).access().weights().size()).isEqualTo(6000);
    }
}
