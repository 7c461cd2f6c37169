package io.rls.benchmark;

/** What the rows of one run share. */
final class Run implements AutoCloseable {
    final Options options;
    final Report report;
    final Rounds rounds;
    private GatewayProcess gateway;

    Run(Options options, Report report) {
        this.options = options;
        this.report = report;
        this.rounds = new Rounds(options);
    }

    /** One gateway serves all rows that need one, since it takes long to warm up. */
    GatewayProcess gateway() {
        if (gateway == null) {
            gateway = new GatewayProcess(options);
        }
        return gateway;
    }

    @Override
    public void close() {
        if (gateway != null) {
            gateway.close();
        }
    }
}
