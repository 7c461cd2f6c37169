package io.rls.benchmark;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.function.DoubleBinaryOperator;
import java.util.stream.IntStream;

/** One figure for each round. */
record Series(List<Double> values) {

    double median() {
        List<Double> sorted = values.stream().sorted().toList();
        return (sorted.get((sorted.size() - 1) / 2) + sorted.get(sorted.size() / 2)) / 2;
    }

    /** Round by round, so that a slow spell of the machine falls on both sides. */
    Series over(Series other) {
        return with(other, (a, b) -> a / b);
    }

    Series minus(Series other) {
        return with(other, (a, b) -> a - b);
    }

    private Series with(Series other, DoubleBinaryOperator operator) {
        return new Series(IntStream.range(0, values.size())
                .mapToObj(round -> operator.applyAsDouble(values.get(round), other.values.get(round)))
                .toList());
    }

    /** The median, with the least and the most. */
    @Override
    public String toString() {
        String range = " (" + format(Collections.min(values)) + " to " + format(Collections.max(values)) + ")";
        return format(median()) + (values.size() > 1 ? range : "");
    }

    /** To three significant digits. */
    static String format(double value) {
        if (!Double.isFinite(value)) {
            return "-";
        }
        BigDecimal rounded = new BigDecimal(value, new MathContext(3));
        return String.format(Locale.ROOT, "%,." + Math.max(0, rounded.scale()) + "f", rounded);
    }
}
