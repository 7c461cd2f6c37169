package io.rls.demo;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.system.ApplicationHome;

/** The admin service's jar as a child process. The gateway works without it, so a failure is told and not thrown. */
final class AdminService {

    private static final int PORT = 8080;
    private static final Path JAR = Path.of("rls-admin", "target", "rls-admin.jar");

    private final int port;
    private @Nullable ChildServer server;
    private @Nullable IOException failure;

    private AdminService(int port) {
        this.port = port;
    }

    /** Returns at once, so that both JVMs start side by side. */
    static AdminService start(Map<String, Object> properties, int gatewayPort) {
        AdminService admin = new AdminService(gatewayPort == PORT ? Loopback.freePort() : Loopback.portOrFree(PORT));
        try {
            List<String> command = admin.command(properties);
            admin.server = new ChildServer(Files.createTempDirectory("rls-demo-admin-"), command);
        } catch (IOException e) {
            admin.failure = e;
        }
        return admin;
    }

    private List<String> command(Map<String, Object> properties) throws IOException {
        String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
        List<String> command = new ArrayList<>(List.of(java, "-Xmx256m", "-XX:TieredStopAtLevel=1"));
        command.addAll(List.of("-jar", jar().toString(), "--server.address=" + Loopback.HOST, "--server.port=" + port));
        properties.forEach((name, value) -> command.add("--" + name + "=" + value));
        return command;
    }

    /** Looks in the project that this jar was built in, then below the working directory. */
    private static Path jar() throws IOException {
        Path target = new ApplicationHome(DemoApplication.class).getDir().toPath();
        return Stream.of(target.resolve("../..").resolve(JAR), JAR)
                .filter(Files::isRegularFile)
                .map(path -> path.toAbsolutePath().normalize())
                .findFirst()
                .orElseThrow(() -> new IOException(JAR + " is not built. Run mvn package in the project's root."));
    }

    /** @throws IOException saying why the service does not run */
    String awaitUrl() throws IOException {
        if (failure != null) {
            throw failure;
        }
        if (server != null) {
            server.awaitPort(port);
        }
        return Loopback.url(port);
    }

    void stop() {
        if (server != null) {
            server.stop();
        }
    }
}
