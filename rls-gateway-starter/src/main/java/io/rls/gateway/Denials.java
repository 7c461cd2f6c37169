package io.rls.gateway;

import com.fasterxml.jackson.core.io.JsonStringEncoder;
import io.rls.Internal;
import io.rls.limit.Ruling;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpStatus;
import org.springframework.http.HttpStatusCode;
import org.springframework.http.InvalidMediaTypeException;
import org.springframework.http.MediaType;
import org.springframework.http.server.reactive.ServerHttpResponse;
import org.springframework.web.server.ServerWebExchange;
import reactor.core.publisher.Mono;

/** Answers denied requests. */
@Internal
public final class Denials {

    private static final String QUOTA_EXCEEDED = "https://iana.org/assignments/http-problem-types#quota-exceeded";
    private static final Form BLACKLISTED = Form.problem(403, "about:blank", MediaType.APPLICATION_PROBLEM_JSON_VALUE);
    private static final Form FAILED_CLOSED =
            Form.problem(503, "about:blank", MediaType.APPLICATION_PROBLEM_JSON_VALUE);

    private final Form limited;
    private final @Nullable DenialHandler handler;
    private final RareWarning handlerFailed = new RareWarning(Denials.class);

    /** The first three are {@code rls.denial.*}. */
    public Denials(int status, @Nullable String contentType, @Nullable String body, @Nullable DenialHandler handler) {
        if (status < 200 || status > 599) {
            throw new IllegalArgumentException("rls.denial.status is " + status + "; it must be 200 to 599");
        }
        String type = contentType == null || contentType.isBlank() ? usualType(body) : contentType.strip();
        Charset charset = charsetOf(type);
        this.limited = body == null
                ? Form.problem(status, QUOTA_EXCEEDED, type)
                : new Form(status, type, "", body.getBytes(charset));
        this.handler = handler;
    }

    private static String usualType(@Nullable String body) {
        if (body == null) {
            return MediaType.APPLICATION_PROBLEM_JSON_VALUE;
        }
        return body.strip().startsWith("{") ? MediaType.APPLICATION_JSON_VALUE : "text/plain;charset=UTF-8";
    }

    private static Charset charsetOf(String contentType) {
        try {
            Charset named = MediaType.parseMediaType(contentType).getCharset();
            return named == null ? StandardCharsets.UTF_8 : named;
        } catch (InvalidMediaTypeException e) {
            throw new IllegalArgumentException(
                    "rls.denial.content-type must be a media type such as application/json: " + e.getMessage(), e);
        }
    }

    Mono<Void> answer(ServerWebExchange exchange, Ruling ruling) {
        Form form = ruling.blacklisted() ? BLACKLISTED : ruling.failedClosed() ? FAILED_CLOSED : limited;
        ServerHttpResponse response = exchange.getResponse();
        DenialHandler own = handler;
        if (own == null) {
            return form.write(response, ruling);
        }
        response.setStatusCode(form.status);
        return Mono.defer(() -> own.respond(exchange, ruling))
                .onErrorResume(error -> !response.isCommitted(), error -> {
                    handlerFailed.warn("The DenialHandler bean failed, so the usual response is sent", error);
                    return form.write(response, ruling);
                });
    }

    /** One kind of answer, with all that does not depend on the request prepared. */
    private static final class Form {

        private final HttpStatusCode status;
        private final String contentType;
        private final String problemStart;
        private final byte @Nullable [] fixedBody;

        Form(int status, String contentType, String problemStart, byte @Nullable [] fixedBody) {
            this.status = HttpStatusCode.valueOf(status);
            this.contentType = contentType;
            this.problemStart = problemStart;
            this.fixedBody = fixedBody;
        }

        static Form problem(int status, String type, String contentType) {
            HttpStatus titled = type.equals(QUOTA_EXCEEDED) ? HttpStatus.TOO_MANY_REQUESTS : HttpStatus.valueOf(status);
            String start = "{\"type\":\"" + type + "\",\"title\":\"" + titled.getReasonPhrase() + "\",\"status\":"
                    + status + ",\"reason\":\"";
            return new Form(status, contentType, start, null);
        }

        Mono<Void> write(ServerHttpResponse response, Ruling ruling) {
            byte[] body = fixedBody != null ? fixedBody : problemBody(ruling);
            response.setStatusCode(status);
            HttpHeaders headers = response.getHeaders();
            headers.set(HttpHeaders.CONTENT_TYPE, contentType);
            headers.setContentLength(body.length);
            return response.writeWith(Mono.just(response.bufferFactory().wrap(body)));
        }

        private byte[] problemBody(Ruling ruling) {
            StringBuilder json = new StringBuilder(256)
                    .append(problemStart)
                    .append(ruling.reason())
                    .append("\",\"retryAfterMs\":")
                    .append(ruling.retryAfterMs())
                    .append(",\"violated-policies\":[");
            List<String> ids = ruling.violatedRules();
            for (int i = 0; i < ids.size(); i++) {
                // The redlist's rule can deny one request for its user and for its address.
                if (i == 0 || !ids.get(i).equals(ids.get(i - 1))) {
                    json.append(i == 0 ? "\"" : ",\"");
                    JsonStringEncoder.getInstance().quoteAsString(ids.get(i), json);
                    json.append('"');
                }
            }
            return json.append("]}").toString().getBytes(StandardCharsets.UTF_8);
        }
    }
}
