package dev.urva.benchmarks;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.function.IntConsumer;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** Contenders that take turns in one JVM, one call each in shuffled order, so that drift hits them all alike. */
final class Race {
    private final String work;
    private final Map<String, IntFunction<Runnable>> contenders = new LinkedHashMap<>();
    private IntConsumer setUp = round -> {};

    Race(String work) {
        this.work = work;
    }

    /** {@code turn} prepares a round's call, untimed. The first contender is the baseline. */
    Race enter(String name, IntFunction<Runnable> turn) {
        contenders.put(name, turn);
        return this;
    }

    /** {@code work} is untimed. */
    Race beforeEachRound(IntConsumer work) {
        setUp = work;
        return this;
    }

    /** Returns the race of only some contenders, of which the first is the baseline. */
    Race among(String... names) {
        Race fewer = new Race(work).beforeEachRound(setUp);
        for (String name : names) {
            fewer.enter(name, requireNonNull(contenders.get(name), name));
        }
        return fewer;
    }

    /** Returns each contender's median ratio to the baseline's time in the same round, after as many rounds of warming up. */
    String run(int rounds) {
        List<String> names = List.copyOf(contenders.keySet());
        List<IntFunction<Runnable>> turns = List.copyOf(contenders.values());
        List<Integer> order =
                new ArrayList<>(IntStream.range(0, names.size()).boxed().toList());
        long[][] nanos = new long[names.size()][rounds];
        Random random = new Random(8);
        for (int round = 0; round < 2 * rounds; round++) {
            setUp.accept(round);
            Collections.shuffle(order, random);
            for (int contender : order) {
                Runnable call = turns.get(contender).apply(round);
                long start = System.nanoTime();
                call.run();
                nanos[contender][round % rounds] = System.nanoTime() - start;
            }
        }
        return IntStream.range(1, names.size())
                .mapToObj(i -> String.format(
                        Locale.ROOT,
                        "%s %.2f",
                        names.get(i),
                        median(IntStream.range(0, rounds)
                                .mapToDouble(round -> (double) nanos[i][round] / nanos[0][round]))))
                .collect(Collectors.joining(
                        ", ",
                        String.format(
                                Locale.ROOT,
                                "%s (%s %.0f us): ",
                                work,
                                names.get(0),
                                median(LongStream.of(nanos[0]).asDoubleStream()) / 1000),
                        ""));
    }

    private static double median(DoubleStream values) {
        double[] sorted = values.sorted().toArray();
        return sorted[sorted.length / 2];
    }
}
