package io.rls.gateway;

import static org.assertj.core.api.Assertions.assertThat;

import io.rls.testing.ChildProcess;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** BlockHound cannot be removed from a JVM, so it gets one of its own. */
class NothingBlocksTest {

    @Test
    void onlyADeliberatelyBlockingResolverBlocksAnEventLoop(@TempDir Path folder) {
        List<String> command = List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:+AllowRedefinitionToAddDeleteMethods",
                "-XX:+EnableDynamicAgentLoading",
                "-XX:TieredStopAtLevel=1",
                "-Xmx512m",
                "-cp",
                System.getProperty("java.class.path"),
                BlockingProbe.class.getName());
        try (ChildProcess probe = ChildProcess.start(folder, command)) {
            int exit = probe.awaitExit();
            String log = probe.log();
            assertThat(exit).as(log).isZero();
            assertThat(log.lines().filter(line -> line.startsWith("passed ")))
                    .containsExactly("passed 2", "passed 2", "passed 2");
            assertThat(log.lines().filter(line -> line.startsWith("BLOCKED")))
                    .as(log)
                    .singleElement()
                    .asString()
                    .contains("sleepy");
        }
    }
}
