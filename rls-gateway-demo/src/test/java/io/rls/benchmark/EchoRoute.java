package io.rls.benchmark;

import com.fasterxml.jackson.databind.json.JsonMapper;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import org.springframework.core.io.buffer.DataBuffer;
import org.springframework.core.io.buffer.DataBufferUtils;
import org.springframework.http.MediaType;
import org.springframework.http.server.reactive.ServerHttpResponse;
import org.springframework.web.bind.annotation.PutMapping;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.server.ServerWebExchange;
import reactor.core.publisher.Mono;

/**
 * Joins the admin service for the benchmark alone: it parses a JSON body and writes it back, and decides nothing. Like
 * the decision routes it skips content negotiation, and it borrows the path of one so as to pass the same filters.
 */
@RestController
final class EchoRoute {
    static final String PATH = "/v1/allow/batch";

    private static final JsonMapper MAPPER = new JsonMapper();

    @PutMapping(PATH)
    Mono<Void> echo(ServerWebExchange exchange) {
        ServerHttpResponse response = exchange.getResponse();
        return DataBufferUtils.join(exchange.getRequest().getBody()).flatMap(body -> {
            byte[] reply = rewrite(body);
            response.getHeaders().set("Content-Type", MediaType.APPLICATION_JSON_VALUE);
            response.getHeaders().setContentLength(reply.length);
            return response.writeWith(Mono.just(response.bufferFactory().wrap(reply)));
        });
    }

    private static byte[] rewrite(DataBuffer body) {
        try (InputStream json = body.asInputStream(true)) {
            return MAPPER.writeValueAsBytes(MAPPER.readTree(json));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
