package io.rls.benchmark;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import java.io.PrintStream;
import java.util.List;
import org.slf4j.LoggerFactory;

/** Runs the rows that were asked for. Ends with 1 when a check fails, and with 2 for bad arguments. */
public final class Benchmark {
    private Benchmark() {}

    public static void main(String[] args) {
        PrintStream markdown = System.out;
        System.setOut(System.err);
        ((Logger) LoggerFactory.getLogger(Logger.ROOT_LOGGER_NAME)).setLevel(Level.WARN);
        if (List.of(args).contains("--help")) {
            markdown.print(Options.usage());
            return;
        }
        Options options;
        try {
            options = Options.parse(args);
        } catch (IllegalArgumentException e) {
            System.err.println(e.getMessage() + "\n\n" + Options.usage());
            System.exit(2);
            return;
        }
        System.exit(run(options, new Report(markdown)));
    }

    private static int run(Options options, Report report) {
        try (Run run = new Run(options, report)) {
            report.begin(options);
            for (Row row : options.rows()) {
                System.err.println("Row " + row.id());
                row.measure(run);
            }
            report.end();
            return 0;
        } catch (RuntimeException e) {
            LoggerFactory.getLogger(Benchmark.class).error("The benchmark failed", e);
            return 1;
        }
    }
}
