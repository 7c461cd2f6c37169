package io.rls.fleet;

import io.rls.Internal;
import java.util.Locale;

/** What a node is. The admin service declares its role as a bean, which also makes it read the fleet. */
@Internal
public enum NodeRole {
    GATEWAY,
    ADMIN,
    APPLICATION;

    /** The name in a node's report. */
    public String id() {
        return name().toLowerCase(Locale.ROOT);
    }
}
