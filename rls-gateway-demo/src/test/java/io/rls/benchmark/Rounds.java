package io.rls.benchmark;

import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Warms contestants up, then lets them take turns, each round begun by the next one. */
final class Rounds {

    /** A JVM under measurement, with the count of warm-up periods that its compiler needs at first. */
    enum Jvm {
        ENGINE(15),
        GATEWAY(12),
        ADMIN(6);

        private final int coldPeriods;

        Jvm(int coldPeriods) {
            this.coldPeriods = coldPeriods;
        }
    }

    private final Options options;
    private final Set<Jvm> warm = EnumSet.noneOf(Jvm.class);

    Rounds(Options options) {
        this.options = options;
    }

    Results run(Jvm jvm, List<Contestant> contestants) {
        warmUp(jvm, contestants);
        return measure(contestants, options.round());
    }

    /** Rounds of half the length, for rows with many contestants. */
    Results runShort(Jvm jvm, List<Contestant> contestants) {
        warmUp(jvm, contestants, options.warmUp().dividedBy(2));
        return measure(contestants, options.round().dividedBy(2));
    }

    private Results measure(List<Contestant> contestants, Duration length) {
        Map<String, List<Map<Measure, Double>>> rounds = new LinkedHashMap<>();
        contestants.forEach(contestant -> rounds.put(contestant.name(), new ArrayList<>()));
        for (int round = 0; round < options.rounds(); round++) {
            for (int turn = 0; turn < contestants.size(); turn++) {
                Contestant contestant = contestants.get((round + turn) % contestants.size());
                rounds.get(contestant.name()).add(play("round " + (round + 1), contestant, length));
            }
        }
        return new Results(rounds);
    }

    void warmUp(Jvm jvm, List<Contestant> contestants) {
        warmUp(jvm, contestants, options.warmUp());
    }

    private void warmUp(Jvm jvm, List<Contestant> contestants, Duration each) {
        Duration cold = warm.add(jvm) ? options.warmUp().multipliedBy(jvm.coldPeriods) : Duration.ZERO;
        long end = System.nanoTime() + cold.toNanos();
        for (int turn = 0; turn < contestants.size() || System.nanoTime() - end < 0; turn++) {
            play("warm-up", contestants.get(turn % contestants.size()), each);
        }
    }

    private static Map<Measure, Double> play(String stage, Contestant contestant, Duration length) {
        Map<Measure, Double> figures = contestant.round().apply(length);
        System.err.printf("  %s, %s: %s/s%n", stage, contestant.name(), Series.format(figures.get(Measure.RATE)));
        return figures;
    }
}
