package io.rls.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.lettuce.core.KillArgs;
import io.rls.limit.Decision;
import io.rls.testing.RedisServer;
import io.rls.testing.TcpProxy;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

@ExtendWith(OutputCaptureExtension.class)
class OneServerFaultsTest {

    private static final String PATIENT = "rls.redis.timeout=10s";

    private RedisServer redis;
    private TcpProxy network;

    @BeforeEach
    void start() {
        redis = RedisServer.start();
        network = TcpProxy.start(redis.port());
    }

    @AfterEach
    void stop() {
        network.close();
        redis.close();
    }

    /** Breaks and mends under traffic, and checks the three policies in between. */
    private void survive(String fault, Runnable breakIt, Runnable mendIt, boolean dataKept) {
        try (LiveNode node = new LiveNode(network.properties());
                Traffic traffic = new Traffic(node)) {
            node.awaitLimiting("the start");
            breakIt.run();
            node.awaitOutage(fault);
            traffic.flow();
            assertThat(node.send("open", "ann").toFuture())
                    .as("no request waits for a Redis known to be down")
                    .isCompletedWithValueMatching(decision -> decision.reason().equals("fail_open"));
            assertThat(node.ask("closed", "ann").reason()).isEqualTo("fail_closed");
            assertThat(IntStream.range(0, 3)
                            .mapToObj(n -> node.ask("local", "ann").allowed()))
                    .containsExactly(true, true, false);
            mendIt.run();
            node.awaitLimiting(fault);
            traffic.flow();
            traffic.assertNoneChargedTwice(dataKept);
        }
    }

    @Test
    void aFrozenServerIsLoggedWhenItStopsAndWhenItIsBackNotForEachRequest(CapturedOutput log) {
        survive("frozen", redis::freeze, redis::thaw, true);
        assertThat(log.getOut().lines().filter(line -> line.contains("fail policies decide")))
                .hasSizeBetween(1, 5);
        assertThat(log).contains("rls.redis.timeout (100 ms)", "limits are shared again");
    }

    @Test
    void aKilledServerMayComeBackEmpty() {
        survive("killed", redis::kill, redis::restart, false);
    }

    @Test
    void anotherServerMayTakeItsAddress() {
        try (RedisServer other = RedisServer.start()) {
            survive("replaced", redis::kill, () -> network.retarget(other.port()), false);
        }
    }

    @Test
    void aServerSlowerThanTheTimeoutCountsAsDown() {
        survive("slow", () -> network.delay(Duration.ofMillis(150)), () -> network.delay(Duration.ZERO), true);
    }

    @Test
    void repliesMayVanishWithTheConnectionOpen() {
        survive("black hole", () -> network.dropReplies(true), () -> network.dropReplies(false), true);
    }

    @Test
    void aServerOutOfMemoryCountsAsDown() {
        survive(
                "out of memory",
                () -> redis.commands().configSet("maxmemory", "1"),
                () -> redis.commands().configSet("maxmemory", "0"),
                true);
    }

    @Test
    void aServerThatRefusesWritesCountsAsDown() {
        survive(
                "refusing writes",
                () -> redis.commands().configSet("min-replicas-to-write", "1"),
                () -> redis.commands().configSet("min-replicas-to-write", "0"),
                true);
    }

    @Test
    void flushedScriptsCostNoDecision() {
        try (LiveNode node = new LiveNode(redis.properties(), PATIENT);
                Traffic traffic = new Traffic(node)) {
            for (int i = 0; i < 3; i++) {
                redis.commands().scriptFlush();
                traffic.flow();
            }
            assertThat(traffic.assertAllAnswered()).noneMatch(Decision::degraded);
            traffic.assertNoneChargedTwice(true);
        }
    }

    @Test
    void aRequestWhoseReplyWasCutOffIsNotSentAgain() {
        try (LiveNode node = new LiveNode(network.properties(), PATIENT);
                Traffic traffic = new Traffic(node)) {
            LiveNode.await("a charge loses its reply", () -> {
                network.cutAtNextReply();
                traffic.flow();
                return node.status().failures() > 0;
            });
            node.awaitLimiting("a cut connection");
            traffic.assertNoneChargedTwice(true);
        }
    }

    @Test
    void anIdleConnectionThatWasClosedIsNoOutage(CapturedOutput log) {
        try (LiveNode node = new LiveNode(redis.properties(), PATIENT)) {
            redis.commands().clientKill(KillArgs.Builder.typeNormal().skipme());
            node.awaitLimiting("a closed connection");
            assertThat(log).doesNotContain("fail policies decide");
        }
    }

    @Test
    void anApplicationStartsWithoutRedis() {
        redis.kill();
        try (LiveNode node = new LiveNode(redis.properties());
                Traffic traffic = new Traffic(node)) {
            assertThat(node.ask("open", "ann").reason()).isEqualTo("fail_open");
            redis.restart();
            node.awaitLimiting("absent at start-up");
            traffic.assertNoneChargedTwice(true);
        }
    }

    @Test
    void aForeignValueFailsOnlyItsOwnDecisionAndIsLeftAlone(CapturedOutput log) {
        try (LiveNode node = new LiveNode(redis.properties(), PATIENT)) {
            List<String> before = redis.commands().keys("*:c1:*");
            node.ask("open", "ann");
            String key = redis.commands().keys("*:c1:*").stream()
                    .filter(each -> !before.contains(each) && redis.commands().ttl(each) > 60)
                    .findFirst()
                    .orElseThrow();
            for (String foreign : List.of("x", "a value that is long enough to be taken for a counter")) {
                redis.commands().set(key, foreign);
                List<CompletableFuture<Decision>> together = IntStream.range(0, 100)
                        .mapToObj(n ->
                                node.send("open", n == 50 ? "ann" : foreign + n).toFuture())
                        .toList();
                assertThat(together.stream().map(CompletableFuture::join).filter(Decision::degraded))
                        .containsExactly(together.get(50).join());
                assertThat(redis.commands().get(key)).isEqualTo(foreign);
            }
            assertThat(log.getOut()).containsOnlyOnce(key);

            redis.commands().del(key);
            redis.commands().lpush(key, "another type");
            assertThat(node.ask("open", "ann").reason()).isEqualTo("token_bucket_allowed");
            assertThat(node.status().up()).isTrue();
        }
    }

    @Test
    void shuttingDownAnswersWhatIsQueued() {
        LiveNode node = new LiveNode(network.properties(), "rls.redis.timeout=1s");
        network.delay(Duration.ofMillis(100));
        List<CompletableFuture<Decision>> queued = IntStream.range(0, 3000)
                .mapToObj(n -> node.send("open", "user" + n).toFuture())
                .toList();
        node.close();
        assertThat(queued).allMatch(answer -> answer.isDone() && answer.join().allowed());
        assertThat(node.ask("open", "late").reason()).isEqualTo("fail_open");
        try (LiveNode next = new LiveNode(redis.properties(), PATIENT)) {
            assertThat(IntStream.range(0, 3000)
                            .mapToLong(n -> next.charged("user" + n))
                            .max())
                    .hasValue(1);
        }
    }

    @Test
    void theExcessOfAFloodIsLimitedLocallyAndRedisIsNotTakenForDown() {
        try (LiveNode node = new LiveNode(network.properties(), PATIENT, "rls.redis.max-waiting=50")) {
            network.delay(Duration.ofMillis(300));
            List<CompletableFuture<Decision>> flood = IntStream.range(0, 5000)
                    .mapToObj(n ->
                            node.send(n % 2 == 0 ? "open" : "closed", "ann").toFuture())
                    .toList();
            List<Decision> answers = flood.stream().map(CompletableFuture::join).toList();
            assertThat(answers.stream().filter(Decision::allowed))
                    .as("two for each rule from Redis, and two of the open rule's from this node")
                    .hasSize(6);
            assertThat(answers)
                    .extracting(Decision::reason)
                    .contains("fail_closed")
                    .doesNotContain("fail_open");
            assertThat(node.status().up()).isTrue();
            assertThat(node.status().overloads()).isPositive();
        }
    }
}
