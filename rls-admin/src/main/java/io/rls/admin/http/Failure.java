package io.rls.admin.http;

import com.fasterxml.jackson.annotation.JsonInclude;
import io.rls.Internal;
import io.rls.admin.http.ApiException.FieldProblem;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An error of the admin API.
 *
 * @param problems only for a rule that the validator refused
 */
@Internal
public record Failure(
        int code,
        String error,
        String message,

        @JsonInclude(JsonInclude.Include.NON_EMPTY) @Nullable
        List<FieldProblem> problems) {}
