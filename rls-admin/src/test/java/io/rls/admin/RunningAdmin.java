package io.rls.admin;

import com.fasterxml.jackson.databind.JsonNode;
import io.netty.buffer.Unpooled;
import io.netty.handler.codec.http.HttpMethod;
import io.rls.testing.TestRedis;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.Stream;
import org.springframework.boot.SpringApplication;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.support.GenericApplicationContext;
import org.springframework.http.client.ReactorResourceFactory;
import reactor.core.publisher.Mono;
import reactor.netty.http.client.HttpClient;

/** The whole service in this JVM, called over loopback. In bodies, single quotes stand for double ones. */
public final class RunningAdmin implements AutoCloseable {

    private final ConfigurableApplicationContext context;
    private final HttpClient client;

    private RunningAdmin(Stream<String> properties) {
        // A long timeout, so that a busy machine is not taken for an outage.
        Stream<String> defaults = Stream.of("server.port=0", "server.shutdown=immediate", "rls.redis.timeout=3s");
        Map<String, String> byName = new LinkedHashMap<>();
        Stream.concat(defaults, properties).forEach(each -> byName.put(each.split("=", 2)[0], "--" + each));
        SpringApplication application = new SpringApplication(AdminApplication.class);
        application.addInitializers((GenericApplicationContext beans) ->
                beans.registerBean(ReactorResourceFactory.class, RunningAdmin::ownEventLoops));
        context = application.run(byName.values().toArray(String[]::new));
        client = HttpClient.newConnection().host("127.0.0.1").port(port());
    }

    /** Closing a service on the global ones would close every other server of this JVM. */
    private static ReactorResourceFactory ownEventLoops() {
        ReactorResourceFactory resources = new ReactorResourceFactory();
        resources.setUseGlobalResources(false);
        resources.setShutdownQuietPeriod(Duration.ZERO);
        return resources;
    }

    public static RunningAdmin on(TestRedis redis, String... properties) {
        return new RunningAdmin(Stream.concat(Stream.of(redis.propertyValues()), Stream.of(properties)));
    }

    public static RunningAdmin inMemory(String... properties) {
        Stream<String> memory = Stream.of("rls.store=memory", "server.address=127.0.0.1");
        return new RunningAdmin(Stream.concat(memory, Stream.of(properties)));
    }

    public int port() {
        return context.getEnvironment().getRequiredProperty("local.server.port", Integer.class);
    }

    public Reply get(String path, String... headers) {
        return send("GET", path, "", headers);
    }

    public Reply post(String path, String body, String... headers) {
        return send("POST", path, body, headers);
    }

    /** Headers are names and values in turn. An empty value removes the header. */
    public Reply send(String method, String path, String body, String... headers) {
        byte[] bytes = body.replace('\'', '"').getBytes(StandardCharsets.UTF_8);
        return client.headers(sent -> {
                    sent.set("Content-Type", "application/json");
                    for (int i = 0; i < headers.length; i += 2) {
                        sent.remove(headers[i]);
                        if (!headers[i + 1].isEmpty()) {
                            sent.set(headers[i], headers[i + 1]);
                        }
                    }
                })
                .request(HttpMethod.valueOf(method))
                .uri(path)
                .send(Mono.fromSupplier(() -> Unpooled.wrappedBuffer(bytes)))
                .responseSingle((response, content) -> content.asString(StandardCharsets.UTF_8)
                        .defaultIfEmpty("")
                        .map(text -> new Reply(response.status().code(), response.responseHeaders(), text)))
                .block(Duration.ofSeconds(60));
    }

    /** Saves a rule for {@code /ID/**} that does not refill noticeably during a test. */
    public void save(String ruleId, long limit, String moreFields) {
        post("/v1/rules", rule(ruleId, limit, moreFields)).data();
    }

    public static String rule(String ruleId, long limit, String moreFields) {
        return "{'ruleId':'%s','match':'/%s/**','limit':%d,'window':'1d'%s}"
                .formatted(ruleId, ruleId, limit, moreFields.isEmpty() ? "" : "," + moreFields);
    }

    public JsonNode allow(String ruleId, String dims) {
        return post("/v1/allow", "{'ruleId':'" + ruleId + "','dims':" + dims + "}")
                .data();
    }

    public JsonNode limiting(String scope, String path, String id) {
        return post("/limiting", "{'scope':'%s','path':'%s','id':'%s'}".formatted(scope, path, id))
                .result();
    }

    @Override
    public void close() {
        context.close();
    }
}
