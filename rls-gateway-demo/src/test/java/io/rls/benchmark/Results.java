package io.rls.benchmark;

import java.util.List;
import java.util.Map;

/** Every round of every contestant of one row, by the contestant's name. */
record Results(Map<String, List<Map<Measure, Double>>> rounds) {

    Series of(String contestant, Measure measure) {
        return new Series(
                rounds.get(contestant).stream().map(round -> round.get(measure)).toList());
    }

    Series rateOver(String contestant, String other) {
        return of(contestant, Measure.RATE).over(of(other, Measure.RATE));
    }
}
