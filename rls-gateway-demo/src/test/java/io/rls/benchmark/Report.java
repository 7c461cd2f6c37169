package io.rls.benchmark;

import java.io.PrintStream;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;

/** Writes Markdown: each table as its row ends, and the ratios together at the end. */
final class Report {
    private final PrintStream out;
    private final List<List<String>> ratios = new ArrayList<>();

    Report(PrintStream out) {
        this.out = out;
    }

    void begin(Options options) {
        out.printf("# Benchmark%n%n%s%n%n", Machine.describe());
        out.printf(
                "Interleaved rounds: %d of %s s (half that in sweeps). Figures are medians, with the least and the most in brackets."
                        + " CPU and bytes are for one decision.%n",
                options.rounds(), options.round().toMillis() / 1000.0);
        if (!options.properties().isEmpty()) {
            out.printf("Properties: `%s`.%n", options.properties());
        }
    }

    void table(String title, Results results, Measure... measures) {
        List<String> headings = line("", Stream.of(measures).map(measure -> measure.heading));
        List<List<String>> lines = results.rounds().keySet().stream()
                .map(name -> line(
                        name,
                        Stream.of(measures)
                                .map(measure -> results.of(name, measure).toString())))
                .toList();
        table(title, headings, lines);
    }

    void table(String title, List<String> headings, List<List<String>> lines) {
        out.printf("%n## %s%n%n", title);
        print(headings);
        print(Collections.nCopies(headings.size(), "---"));
        lines.forEach(this::print);
    }

    /** Keeps a result for the closing table, beside the project's goals for it. */
    void ratio(String measure, Object result, String reach, String aim) {
        ratios.add(List.of(measure, result.toString(), reach, aim));
    }

    void end() {
        if (!ratios.isEmpty()) {
            table("Summary", List.of("measure", "result", "reach", "aim for"), ratios);
        }
    }

    static List<String> line(String first, Stream<String> rest) {
        return Stream.concat(Stream.of(first), rest).toList();
    }

    private void print(List<String> cells) {
        out.println("| " + String.join(" | ", cells) + " |");
    }
}
