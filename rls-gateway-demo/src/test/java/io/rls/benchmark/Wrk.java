package io.rls.benchmark;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.rls.testing.AppProcess;
import io.rls.testing.ChildProcess;
import io.rls.testing.Scratch;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.springframework.core.io.ClassPathResource;
import org.springframework.util.Assert;

/**
 * As much load as a server takes, from wrk.
 *
 * @param arguments as requests.lua describes them
 */
record Wrk(AppProcess server, List<String> arguments) {
    static final int CONNECTIONS = 64;

    private static final Pattern RESULT = Pattern.compile("RESULT (\\d+) (\\d+) (\\d+) (\\d+)");
    private static final Path SCRIPT = unpackScript();

    static Wrk get(AppProcess server, String path, int clients, int paths) {
        return new Wrk(server, List.of(Integer.toString(clients), Integer.toString(paths), "GET", path));
    }

    static Wrk send(AppProcess server, String method, String path, String body) {
        return new Wrk(server, List.of(Integer.toString(Load.CLIENTS), "1", method, path, body));
    }

    Answers run(Duration length) {
        return run(length, CONNECTIONS);
    }

    Answers run(Duration length, int connections) {
        long seconds = length.plusMillis(999).toSeconds();
        List<String> command = new ArrayList<>(List.of(Tools.find("wrk"), "-t1", "-c" + connections, "-d" + seconds));
        command.addAll(List.of("--timeout", "30s", "-s", SCRIPT.toString(), server.url("/"), "--"));
        command.addAll(arguments);
        try (ChildProcess wrk = ChildProcess.start(SCRIPT.getParent(), command)) {
            wrk.handle().onExit().join();
            Matcher result = RESULT.matcher(wrk.log());
            Assert.state(result.find() && result.group(3).equals("0"), () -> "wrk lost requests:\n" + wrk.log());
            return new Answers(
                    Long.parseLong(result.group(1)),
                    Long.parseLong(result.group(2)),
                    Long.parseLong(result.group(4)) / 1e6);
        }
    }

    private static Path unpackScript() {
        try {
            String script = new ClassPathResource("benchmark/requests.lua").getContentAsString(UTF_8);
            return Scratch.write(Scratch.folder("wrk").resolve("requests.lua"), script);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
