package io.rls.demo;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.io.IOException;
import java.lang.ProcessBuilder.Redirect;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.springframework.util.FileSystemUtils;

/** A server process in a temporary folder, which also holds its log. It does not outlive the gateway. */
final class ChildServer {

    private static final Duration START_TIMEOUT = Duration.ofMinutes(2);

    private final Path folder;
    private final Process process;

    /** Takes over the folder, and removes it at {@link #stop()}. */
    ChildServer(Path folder, List<String> command) throws IOException {
        this.folder = folder;
        this.process = new ProcessBuilder(command)
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .redirectOutput(folder.resolve("log").toFile())
                .start();
        if (File.separatorChar == '/') {
            guard(process);
        }
    }

    /** A killed JVM runs no shutdown hook, but it does close its pipes: a shell waits for that. */
    private static void guard(Process process) throws IOException {
        Process guard = new ProcessBuilder("/bin/sh", "-c", "trap '' INT TERM HUP; read line; kill -9 " + process.pid())
                .redirectErrorStream(true)
                .redirectOutput(Redirect.DISCARD)
                .start();
        var unused = process.onExit().thenRun(guard::destroyForcibly);
    }

    /** @throws IOException with the server's log, when it ends or stays silent instead of opening its port */
    void awaitPort(int port) throws IOException {
        long started = System.nanoTime();
        try {
            while (!Loopback.isOpen(port)) {
                if (process.waitFor(50, TimeUnit.MILLISECONDS)
                        || System.nanoTime() - started > START_TIMEOUT.toNanos()) {
                    String log = new String(Files.readAllBytes(folder.resolve("log")), UTF_8);
                    throw new IOException("it did not open port " + port + ". Its log:\n" + log);
                }
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new IOException("the wait for it was interrupted", e);
        }
    }

    /** Kills the server: all that it holds is thrown away with the demo. */
    void stop() {
        process.destroyForcibly().onExit().join();
        FileSystemUtils.deleteRecursively(folder.toFile());
    }
}
