package io.rls.benchmark;

import io.rls.testing.RedisServer;
import io.rls.testing.TestRedis;

/** What Redis says it has done so far, summed over its masters. */
record RedisUsage(double cpuSeconds, long scriptCalls, long keys) {

    static RedisUsage of(TestRedis redis) {
        double cpuSeconds = 0;
        long scriptCalls = 0;
        long keys = 0;
        for (RedisServer master : redis.masters()) {
            cpuSeconds += master.commands()
                    .info("cpu")
                    .lines()
                    .filter(line -> line.startsWith("used_cpu_sys:") || line.startsWith("used_cpu_user:"))
                    .mapToDouble(line -> Double.parseDouble(line.substring(line.indexOf(':') + 1)))
                    .sum();
            scriptCalls += master.scriptCalls();
            keys += master.commands().dbsize();
        }
        return new RedisUsage(cpuSeconds, scriptCalls, keys);
    }

    RedisUsage since(RedisUsage before) {
        return new RedisUsage(cpuSeconds - before.cpuSeconds, scriptCalls - before.scriptCalls, keys - before.keys);
    }

    double cpuMicrosEach(long decisions) {
        return cpuSeconds * 1e6 / decisions;
    }

    double batchSize(long decisions) {
        return (double) decisions / scriptCalls;
    }
}
