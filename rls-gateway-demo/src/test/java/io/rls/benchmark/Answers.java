package io.rls.benchmark;

/** What a load generator got back in one round. */
record Answers(long total, long refused, double seconds) {

    long admitted() {
        return total - refused;
    }

    double rate() {
        return total / seconds;
    }
}
