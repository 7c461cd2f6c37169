package io.rls.admin.redlimit;

import com.fasterxml.jackson.annotation.JsonProperty;
import io.rls.access.AccessLists;
import io.rls.admin.http.EventLoops;
import io.rls.admin.http.Fields;
import io.rls.admin.http.JsonBody;
import io.rls.admin.http.JsonEndpoint;
import io.rls.admin.http.Takes;
import io.rls.admin.redlimit.Scopes.Reading;
import io.rls.store.CounterStore;
import io.rls.store.StoreStatus;
import io.swagger.v3.oas.annotations.Operation;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.server.ServerWebExchange;
import reactor.core.publisher.Mono;

/** RedLimit's decision call, and the call that its users probe for health. */
@RestController
final class LimitingController implements JsonEndpoint {

    private static final List<String> FIELDS = List.of("scope", "path", "id");

    record LimitingRequest(@Nullable String scope, @Nullable String path, String id) {}

    record Limiting(long limit, long remaining, long reset, long retry) {}

    record Version(String name, String version) {}

    record LoggedLimiting(String scope, String path, String id, long count, boolean limited, boolean bursted) {}

    record LoggedVersion(
            long connections,
            @JsonProperty("idle_connections") long idleConnections) {}

    private final Scopes scopes;
    private final AccessLists lists;
    private final CounterStore store;
    private final Version version;

    LimitingController(
            Scopes scopes,
            AccessLists lists,
            CounterStore store,
            @Value("${spring.application.version:unknown}") String version) {
        this.scopes = scopes;
        this.lists = lists;
        this.store = store;
        this.version = new Version("rls-admin", version);
    }

    @Operation(summary = "Decide one request of an id in a scope")
    @Takes(LimitingRequest.class)
    @PostMapping("/limiting")
    Mono<Result<Limiting>> limiting(ServerWebExchange exchange) {
        return JsonBody.ORDINARY.read(exchange.getRequest(), body -> {
            // RedLimit ignores fields that it does not know, so its callers may be sending some.
            Fields fields = Fields.ignoringOthers(body, FIELDS);
            String scope = fields.text("scope", "");
            String path = fields.text("path", "");
            String id = fields.text("id");
            return EventLoops.<Reading>resume(exchange.getRequest(), done -> scopes.decide(scope, path, id, done))
                    .map(reading -> {
                        RequestLogFilter.describe(exchange, logged(scope, path, id, reading));
                        long reset = reading.retryMs() == 0 ? 0 : (lists.nowMs() + reading.retryMs()) / 1000;
                        return new Result<>(
                                new Limiting(reading.limit(), reading.remaining(), reset, reading.retryMs()));
                    });
        });
    }

    private static LoggedLimiting logged(String scope, String path, String id, Reading reading) {
        return new LoggedLimiting(
                RequestLog.cut(scope),
                RequestLog.cut(path),
                RequestLog.cut(id),
                reading.limit() - reading.remaining(),
                reading.retryMs() > 0,
                reading.bursted());
    }

    @Operation(summary = "Name and version of the service")
    @GetMapping("/version")
    Mono<Result<Version>> version(ServerWebExchange exchange) {
        // There is no pool: each master has one connection, which is always free to take another decision.
        long connections =
                store.status().servers().stream().filter(StoreStatus.Server::up).count();
        RequestLogFilter.describe(exchange, new LoggedVersion(connections, connections));
        return Mono.just(new Result<>(version));
    }
}
