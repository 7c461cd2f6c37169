package io.rls.admin.http;

import io.rls.Internal;

/** Marks a controller whose methods each return a {@code Mono} of a value that {@link JsonReplies} writes. */
@Internal
public interface JsonEndpoint {}
