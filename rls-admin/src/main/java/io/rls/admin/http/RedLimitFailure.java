package io.rls.admin.http;

import io.rls.Internal;

/** An error of RedLimit's API. */
@Internal
public record RedLimitFailure(Cause error) {

    @Internal
    public record Cause(int code, String message) {}
}
