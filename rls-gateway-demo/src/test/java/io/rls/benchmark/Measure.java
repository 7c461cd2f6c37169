package io.rls.benchmark;

/** What a round can tell. */
enum Measure {
    RATE("a second"),
    REDIS_CPU("Redis CPU, µs"),
    JVM_CPU("JVM CPU, µs"),
    BATCH("decisions a script call"),
    ALLOCATED("bytes allocated"),
    P50("p50, ms"),
    P99("p99, ms");

    final String heading;

    Measure(String heading) {
        this.heading = heading;
    }
}
