package io.rls.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.rls.limit.Decision;
import io.rls.testing.ChildProcess;
import io.rls.testing.RedisServer;
import io.rls.testing.Scratch;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import reactor.core.publisher.Flux;

class MillionClientsTest {

    @ParameterizedTest(name = "Redis up: {0}")
    @ValueSource(booleans = {true, false})
    void aMillionClientsFitASmallHeapAndTheOthersStayLimited(boolean redisUp) {
        try (RedisServer redis = RedisServer.start()) {
            if (!redisUp) {
                redis.kill();
            }
            List<String> command = List.of(
                    Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                    "-Xmx256m",
                    "-XX:+ExitOnOutOfMemoryError",
                    "-cp",
                    System.getProperty("java.class.path"),
                    Flood.class.getName(),
                    Integer.toString(redis.port()));
            try (ChildProcess flood = ChildProcess.start(Scratch.folder("flood"), command)) {
                assertThat(flood.awaitExit()).as(flood.log()).isZero();
                assertThat(flood.log()).contains("1000000 strangers and 2 of the regular's 1000 requests passed");
                System.out.println(flood.log());
            }
        }
    }

    /** One request each from a million clients, and after every thousandth, one from the same regular. */
    static final class Flood {

        private Flood() {}

        public static void main(String[] args) {
            Map<String, String> redis =
                    Map.of("spring.data.redis.host", "127.0.0.1", "spring.data.redis.port", args[0]);
            try (LiveNode node = new LiveNode(redis, "rls.redis.timeout=10s")) {
                long strangers = 0;
                int regular = 0;
                for (int thousand = 0; thousand < 1000; thousand++) {
                    regular += node.ask("local", "regular").allowed() ? 1 : 0;
                    strangers += Flux.range(1000 * thousand, 1000)
                            .flatMap(n -> node.send("local", "stranger" + n), 1000)
                            .filter(Decision::allowed)
                            .count()
                            .block();
                }
                System.gc();
                long heap = Runtime.getRuntime().totalMemory()
                        - Runtime.getRuntime().freeMemory();
                System.out.printf(
                        "%d strangers and %d of the regular's 1000 requests passed, in %d MiB of heap%n",
                        strangers, regular, heap >> 20);
            }
        }
    }
}
