package io.rls.access;

import io.rls.Internal;

/** The two IP lists, in the order they are asked. */
@Internal
public enum IpList {
    BLACKLIST,
    WHITELIST
}
