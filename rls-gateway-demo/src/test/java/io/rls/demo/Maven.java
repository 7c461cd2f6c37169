package io.rls.demo;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.rls.testing.ChildProcess;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Builds a project outside the reactor. Failsafe names the Maven that runs it; an IDE gets the one on the PATH. */
public final class Maven {

    private Maven() {}

    public static void run(Path project, String... arguments) {
        String script = File.separatorChar == '/' ? "mvn" : "mvn.cmd";
        String maven = System.getProperty("nested.build.maven");
        List<String> command = new ArrayList<>(
                List.of(maven == null ? script : Path.of(maven, "bin", script).toString(), "-B", "-q"));
        if (maven != null) {
            command.add("-Dmaven.repo.local=" + System.getProperty("nested.build.repository"));
        }
        Path settings = Path.of(System.getProperty("nested.build.settings", ""));
        if (Files.isRegularFile(settings)) {
            command.addAll(List.of("-s", settings.toString()));
        }
        if (Boolean.getBoolean("nested.build.offline")) {
            command.add("-o");
        }
        command.addAll(List.of(arguments));
        try (ChildProcess build =
                ChildProcess.start(project, command, Map.of("JAVA_HOME", System.getProperty("java.home")))) {
            await(project + " is built").atMost(Duration.ofMinutes(15)).until(() -> !build.isAlive());
            assertThat(build.awaitExit()).as(build.log()).isZero();
        }
    }
}
