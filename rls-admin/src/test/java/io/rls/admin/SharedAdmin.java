package io.rls.admin;

import io.rls.testing.RedisServer;

/** One service and one Redis for all tests that leave both running. They end with the JVM. */
public final class SharedAdmin {

    public static final RunningAdmin ADMIN = RunningAdmin.on(
            RedisServer.start(),
            "rls.ip-lists.blacklist=198.51.100.99",
            "rls.rules[0].rule-id=configured",
            "rls.rules[0].match=/configured/**",
            "rls.rules[0].limit=5",
            "rls.rules[0].window=1d");

    private SharedAdmin() {}
}
