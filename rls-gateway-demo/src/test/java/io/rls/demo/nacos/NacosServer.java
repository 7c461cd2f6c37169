package io.rls.demo.nacos;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.rls.demo.Maven;
import io.rls.testing.ChildProcess;
import io.rls.testing.Ports;
import io.rls.testing.Scratch;
import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.springframework.util.FileSystemUtils;

/** A real Nacos in a JVM of its own. Clients must log in; its admin API, which the tests publish through, is open. */
public final class NacosServer implements AutoCloseable {

    public static final String USERNAME = "nacos";
    public static final String PASSWORD = "test-only-password";

    private static final Path PROJECT = Path.of("src/test/nacos-server").toAbsolutePath();
    private static final Path BUILT = Path.of("target/nacos-server").toAbsolutePath();

    private final HttpClient http =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    // Raft takes the port 1000 below, on every interface, and gRPC the two from 1000 above.
    private final int port = Ports.free(-1000, 1000, 1001);
    private final Path home = Scratch.folder("nacos");
    private final String classPath = build();
    private ChildProcess process;

    public NacosServer() throws IOException, InterruptedException {
        Files.writeString(Files.createDirectory(home.resolve("conf")).resolve("application.properties"), """
                nacos.server.main.port=%s
                server.address=127.0.0.1
                nacos.inetutils.ip-address=127.0.0.1
                nacos.core.auth.enabled=true
                nacos.core.auth.admin.enabled=false
                nacos.core.auth.caching.enabled=false
                nacos.core.auth.system.type=nacos
                nacos.core.auth.server.identity.key=rls-test
                nacos.core.auth.server.identity.value=%s
                nacos.core.auth.plugin.nacos.token.secret.key=%s
                """.formatted(
                        port, secret(), secret()));
        start();
        call("POST", "/v3/auth/user/admin", Map.of("password", PASSWORD));
    }

    private static String secret() {
        byte[] bytes = new byte[48];
        new SecureRandom().nextBytes(bytes);
        return Base64.getEncoder().encodeToString(bytes);
    }

    private static String build() throws IOException {
        Maven.run(PROJECT);
        return BUILT.resolve("classes") + File.pathSeparator + Files.readString(BUILT.resolve("classpath"));
    }

    /** Also after {@link #stop}, with the same port and documents. */
    void start() {
        process = ChildProcess.start(
                home,
                List.of(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-Xmx768m",
                        "-XX:TieredStopAtLevel=1",
                        "--add-opens=java.base/java.lang=ALL-UNNAMED",
                        "--add-opens=java.base/java.lang.reflect=ALL-UNNAMED",
                        "--add-opens=java.base/java.util=ALL-UNNAMED",
                        "-Dnacos.standalone=true",
                        "-Dnacos.home=" + home,
                        "-Duser.home=" + home,
                        "-Dnacos.remote.grpc.listen.ip=" + Ports.HOST,
                        "StandaloneNacos",
                        "--spring.config.additional-location=file:conf/"),
                Map.of("CLASSPATH", classPath));
        await("Nacos starts")
                .atMost(Duration.ofMinutes(4))
                .until(() -> !process.isAlive() || process.log().contains("Server API started"));
        assertThat(process.isAlive()).as(process.log()).isTrue();
    }

    void stop() {
        process.kill();
    }

    public String address() {
        return Ports.HOST + ":" + port;
    }

    void createNamespace(String id) throws IOException, InterruptedException {
        call("POST", "/v3/admin/core/namespace", Map.of("namespaceId", id, "namespaceName", id));
    }

    /** Returns once clients are served the content, which is a moment after Nacos has stored it. */
    public void publish(String namespace, String group, String dataId, String content)
            throws IOException, InterruptedException {
        Map<String, String> document = Map.of("namespaceId", namespace, "groupName", group, "dataId", dataId);
        Map<String, String> form = new HashMap<>(document);
        form.put("content", content);
        call("POST", "/v3/admin/cs/config", form);
        Map<String, String> read = new HashMap<>(document);
        read.put(
                "accessToken",
                call("POST", "/v3/auth/user/login", Map.of("username", USERNAME, "password", PASSWORD))
                        .path("accessToken")
                        .asText());
        await().atMost(Duration.ofMinutes(1))
                .until(() -> new ObjectMapper()
                        .readTree(send("GET", "/v3/client/cs/config", read).body())
                        .at("/data/content")
                        .asText()
                        .equals(content));
    }

    void delete(String namespace, String group, String dataId) throws IOException, InterruptedException {
        call("DELETE", "/v3/admin/cs/config", Map.of("namespaceId", namespace, "groupName", group, "dataId", dataId));
    }

    private JsonNode call(String method, String path, Map<String, String> form)
            throws IOException, InterruptedException {
        HttpResponse<String> response = send(method, path, form);
        assertThat(response.statusCode()).as(response.body()).isEqualTo(200);
        return new ObjectMapper().readTree(response.body());
    }

    private HttpResponse<String> send(String method, String path, Map<String, String> form)
            throws IOException, InterruptedException {
        String query = form.entrySet().stream()
                .map(field -> field.getKey() + "=" + URLEncoder.encode(field.getValue(), UTF_8))
                .collect(Collectors.joining("&"));
        HttpRequest request = HttpRequest.newBuilder(URI.create("http://" + address() + "/nacos" + path + "?" + query))
                .timeout(Duration.ofMinutes(1))
                .method(method, HttpRequest.BodyPublishers.noBody())
                .build();
        return http.send(request, HttpResponse.BodyHandlers.ofString());
    }

    @Override
    public void close() throws IOException {
        stop();
        FileSystemUtils.deleteRecursively(home);
    }
}
