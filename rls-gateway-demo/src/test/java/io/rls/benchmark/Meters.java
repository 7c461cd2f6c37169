package io.rls.benchmark;

import io.rls.testing.AppProcess;
import java.util.List;
import java.util.stream.Stream;
import org.springframework.util.Assert;

/** A server's own count of its decisions, to hold against what the load generator saw. */
record Meters(List<String> lines) {
    private static final String DECISIONS = "rls_decisions_total{";
    private static final String COMPILING = "jvm_compilation_time_ms_total";

    static Meters of(AppProcess server) {
        return new Meters(server.get("/actuator/prometheus")
                .body()
                .lines()
                .filter(line -> line.startsWith(DECISIONS) || line.startsWith(COMPILING))
                .toList());
    }

    long compilingMs() {
        return count(COMPILING);
    }

    /**
     * Fails unless the rule decided each request as the client saw it, and none was degraded. The requests that wrk
     * left in flight at the end of this round or the last may be counted too.
     */
    void checkSince(Meters before, String ruleIdPrefix, Answers answers) {
        Assert.state(count("outcome=\"degraded\"") == 0, () -> "Decisions were degraded: " + lines);
        check(before, ruleIdPrefix, "allowed", answers.admitted());
        check(before, ruleIdPrefix, "denied", answers.refused());
    }

    private void check(Meters before, String ruleIdPrefix, String outcome, long seen) {
        String[] tags = {"rule=\"" + ruleIdPrefix, "outcome=\"" + outcome + "\""};
        long counted = count(tags) - before.count(tags);
        long slack = seen == 0 && outcome.equals("denied") ? 0 : 2L * Wrk.CONNECTIONS;
        Assert.state(
                counted >= seen && counted <= seen + slack,
                "Rule " + ruleIdPrefix + " " + outcome + " " + counted + " requests, but the client saw " + seen);
    }

    private long count(String... tags) {
        return Math.round(lines.stream()
                .filter(line -> Stream.of(tags).allMatch(line::contains))
                .mapToDouble(line -> Double.parseDouble(line.substring(line.lastIndexOf(' ') + 1)))
                .sum());
    }
}
