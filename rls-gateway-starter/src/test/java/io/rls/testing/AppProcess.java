package io.rls.testing;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandlers;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** A Spring Boot application in a JVM of its own, on a free port of loopback. */
public final class AppProcess implements AutoCloseable {
    public static final List<String> QUICK_START = List.of("-Xmx512m", "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC");
    private static final HttpClient HTTP =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    private final int port;
    private final ChildProcess process;

    private AppProcess(int port, ChildProcess process) {
        this.port = port;
        this.process = process;
    }

    /** The built jar of a module, such as {@code rls-admin}, seen from the project's root or any module. */
    public static Path jar(String module) {
        Path jar = Path.of(module, "target", module + ".jar");
        Path found = Files.exists(jar) ? jar : Path.of("..").resolve(jar);
        if (!Files.exists(found)) {
            throw new IllegalStateException(jar + " is not built; run mvn package first");
        }
        return found.toAbsolutePath().normalize();
    }

    /** Runs a jar and waits for its port. Fails with its log if it ends instead. */
    public static AppProcess start(Path jar, Map<String, String> properties) {
        return launch(jar, properties).awaitStarted();
    }

    /** The same, with this YAML in place of the jar's own {@code application.yml}. */
    public static AppProcess start(Path jar, String yaml, Map<String, String> properties) {
        return launch(jar, yaml, properties).awaitStarted();
    }

    /** Runs a jar without waiting: to start several side by side, or one that should refuse to start. */
    public static AppProcess launch(Path jar, Map<String, String> properties) {
        List<String> arguments = new ArrayList<>(QUICK_START);
        arguments.addAll(List.of("-jar", jar.toAbsolutePath().toString()));
        return launch(arguments, properties);
    }

    public static AppProcess launch(Path jar, String yaml, Map<String, String> properties) {
        Path file = Scratch.write(Scratch.folder("config").resolve("test.yml"), yaml);
        Map<String, String> all = new LinkedHashMap<>(properties);
        all.put("spring.config.location", "file:" + file);
        return launch(jar, all);
    }

    /** Runs {@code java} with these arguments, which end in a jar or a main class. */
    public static AppProcess launch(List<String> javaArguments, Map<String, String> properties) {
        return launch(Path.of(System.getProperty("java.home")), javaArguments, properties);
    }

    public static AppProcess launch(Path jdk, List<String> javaArguments, Map<String, String> properties) {
        Map<String, String> all = new LinkedHashMap<>(properties);
        all.putIfAbsent("server.address", Ports.HOST);
        all.computeIfAbsent("server.port", name -> Integer.toString(Ports.free()));
        List<String> command = new ArrayList<>();
        command.add(jdk.resolve("bin/java").toString());
        command.addAll(javaArguments);
        all.forEach((name, value) -> command.add("--" + name + "=" + value));
        return new AppProcess(
                Integer.parseInt(all.get("server.port")), ChildProcess.start(Scratch.folder("app"), command));
    }

    public AppProcess awaitStarted() {
        if (!process.awaitPort(port)) {
            throw new IllegalStateException("The application did not start:\n" + log());
        }
        return this;
    }

    /** Waits for the application to end by itself, and gives its exit code. */
    public int awaitExit() {
        return process.awaitExit();
    }

    public int port() {
        return port;
    }

    public String url(String path) {
        return "http://" + Ports.HOST + ":" + port + path;
    }

    public String log() {
        return process.log();
    }

    public ChildProcess process() {
        return process;
    }

    /** Headers are names and values in turn. */
    public HttpResponse<String> get(String path, String... headers) {
        return send("GET", path, "", headers);
    }

    public HttpResponse<String> post(String path, String json, String... headers) {
        return send("POST", path, json, headers);
    }

    /** A body that is not empty is sent as JSON, unless the headers say otherwise. */
    public HttpResponse<String> send(String method, String path, String body, String... headers) {
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(url(path)))
                .timeout(Duration.ofSeconds(30))
                .method(method, body.isEmpty() ? BodyPublishers.noBody() : BodyPublishers.ofString(body));
        if (headers.length > 0) {
            request.headers(headers);
        }
        if (!body.isEmpty() && !List.of(headers).contains("Content-Type")) {
            request.header("Content-Type", "application/json");
        }
        try {
            return HTTP.send(request.build(), BodyHandlers.ofString());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new IllegalStateException(e);
        }
    }

    @Override
    public void close() {
        process.kill();
    }
}
