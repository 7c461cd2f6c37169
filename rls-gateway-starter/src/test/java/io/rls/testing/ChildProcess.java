package io.rls.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.ProcessBuilder.Redirect;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** A process whose output goes to a file, and which does not outlive this JVM. */
public final class ChildProcess implements Running, AutoCloseable {
    private static final Set<ChildProcess> live = ConcurrentHashMap.newKeySet();

    private final Process process;
    private final Path log;

    private ChildProcess(Process process, Path log) {
        this.process = process;
        this.log = log;
    }

    public static ChildProcess start(Path folder, List<String> command) {
        return start(folder, command, Map.of());
    }

    public static ChildProcess start(Path folder, List<String> command, Map<String, String> environment) {
        Path log = Scratch.folder("output").resolve("log");
        ProcessBuilder builder = new ProcessBuilder(command)
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .redirectOutput(log.toFile());
        builder.environment().putAll(environment);
        try {
            ChildProcess child = new ChildProcess(builder.start(), log);
            live.add(child);
            child.guard();
            return child;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** A killed JVM runs no shutdown hook, but it does close its pipes: a shell waits for that. */
    private void guard() throws IOException {
        if (File.separatorChar != '/') {
            return;
        }
        Process guard = new ProcessBuilder("sh", "-c", "trap '' INT TERM; read line; kill -9 " + process.pid())
                .redirectErrorStream(true)
                .redirectOutput(Redirect.DISCARD)
                .start();
        var unused = process.onExit().thenRun(guard::destroyForcibly);
    }

    static void killAll() {
        live.forEach(ChildProcess::kill);
    }

    public ProcessHandle handle() {
        return process.toHandle();
    }

    @Override
    public boolean isAlive() {
        return process.isAlive();
    }

    /** Waits until the port is open or the process has ended, and says whether it runs. */
    public boolean awaitPort(int port) {
        Wait.until("port " + port + " opens", () -> !isAlive() || Ports.isOpen(port));
        return isAlive();
    }

    /** Waits for the process to end by itself, and gives its exit code. */
    public int awaitExit() {
        Wait.until("process " + process.pid() + " ends", () -> !isAlive());
        return process.exitValue();
    }

    @Override
    public void freeze() {
        signal("STOP");
    }

    @Override
    public void thaw() {
        signal("CONT");
    }

    private void signal(String name) {
        try {
            Process kill = new ProcessBuilder("sh", "-c", "kill -" + name + " " + process.pid()).start();
            if (kill.onExit().join().exitValue() != 0) {
                throw new IllegalStateException("Could not send " + name + " to process " + process.pid());
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Asks the process to shut down in good order, and gives its exit code. */
    public int stop() {
        process.destroy();
        return awaitExit();
    }

    /** Ends the process and its descendants at once. */
    @Override
    public void kill() {
        if (isAlive()) {
            List<ProcessHandle> descendants = process.descendants().toList();
            process.destroyForcibly();
            descendants.forEach(ProcessHandle::destroyForcibly);
            process.onExit().join();
        }
        live.remove(this);
    }

    /** Standard output and error so far. */
    @Override
    public String log() {
        try {
            return new String(Files.readAllBytes(log), UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public void close() {
        kill();
    }
}
