package org.ccid4j.bench;

import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.IntStream;

/** Measurements of one thing, taken in rounds. */
final class Samples {
    private final List<List<Double>> rounds = new ArrayList<>();

    void startRound() {
        rounds.add(new ArrayList<>());
    }

    void add(double value) {
        if (rounds.isEmpty()) {
            startRound();
        }
        rounds.get(rounds.size() - 1).add(value);
    }

    int count() {
        return rounds.stream().mapToInt(List::size).sum();
    }

    double median() {
        return median(rounds.stream().flatMap(List::stream).toList());
    }

    /** Other load only ever adds time, so this is steadier than the median. */
    double firstDecile() {
        return rounds.stream().flatMap(List::stream).sorted().toList().get(count() / 10);
    }

    /** The ratio of the medians, and how far that of single rounds strays. */
    String ratioTo(Samples other) {
        DoubleSummaryStatistics ratios = IntStream.range(0, rounds.size())
                .mapToDouble(round -> median(rounds.get(round)) / median(other.rounds.get(round)))
                .summaryStatistics();
        return "%.2f (rounds: %.2f to %.2f)".formatted(median() / other.median(), ratios.getMin(), ratios.getMax());
    }

    private static double median(List<Double> values) {
        return values.stream().sorted().toList().get(values.size() / 2);
    }
}
