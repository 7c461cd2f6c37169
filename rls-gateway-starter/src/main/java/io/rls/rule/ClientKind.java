package io.rls.rule;

import io.rls.Internal;

/** What a client is known by. */
@Internal
public enum ClientKind {
    USER,
    API_KEY,
    IP
}
