package io.rls.admin.http;

import io.rls.Internal;
import java.util.List;
import java.util.Objects;
import org.springframework.http.HttpStatus;

/** A call that is refused, with the status and the sentence that its caller gets. */
@Internal
public final class ApiException extends RuntimeException {

    private static final long serialVersionUID = 1;
    private static final int MAX_QUOTED_CHARS = 140;

    /** What is wrong with one field of a rule. */
    @Internal
    public record FieldProblem(String field, String message) {}

    private final HttpStatus status;
    private final transient List<FieldProblem> problems;

    public ApiException(HttpStatus status, String message) {
        this(status, message, List.of());
    }

    public ApiException(HttpStatus status, String message, List<FieldProblem> problems) {
        super(message, null, false, false);
        this.status = status;
        this.problems = problems;
    }

    public static ApiException badRequest(String message) {
        return new ApiException(HttpStatus.BAD_REQUEST, message);
    }

    /** For the starter's refusals of bad input, whose messages are written for users. */
    public static ApiException badRequest(IllegalArgumentException refusal) {
        return badRequest(String.valueOf(refusal.getMessage()));
    }

    /** For a call that has nowhere to keep or find its data. */
    public static ApiException needsRedis() {
        return badRequest("this call needs Redis, and the service runs with rls.store=memory");
    }

    /** A caller's text, short enough for a message. */
    public static String quote(String text) {
        return "'" + (text.length() > MAX_QUOTED_CHARS ? text.substring(0, MAX_QUOTED_CHARS) + "..." : text) + "'";
    }

    /** The same refusal, saying which part of a larger body it is about. */
    public ApiException within(String place) {
        return new ApiException(status, place + ": " + getMessage(), problems);
    }

    @Override
    public String getMessage() {
        return Objects.requireNonNull(super.getMessage());
    }

    HttpStatus status() {
        return status;
    }

    List<FieldProblem> problems() {
        return problems;
    }
}
