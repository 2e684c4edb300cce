package dev.urva.benchmarks;

import static dev.urva.schema.Types.int32;
import static java.util.Objects.requireNonNull;

import dev.urva.chain.standard.EmailOptions;
import dev.urva.chain.standard.Standard;
import dev.urva.chain.standard.UrlOptions;
import dev.urva.schema.ClassSchema;
import dev.urva.schema.Schema;
import java.time.Duration;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** How time and memory grow with size, and the rate with threads. */
final class Growth {
    private static final com.sun.management.ThreadMXBean THREADS =
            (com.sun.management.ThreadMXBean) java.lang.management.ManagementFactory.getThreadMXBean();

    private final Duration budget;

    /** {@code budget} is spent on each measurement. */
    Growth(Duration budget) {
        this.budget = budget;
    }

    void run(Consumer<String> out) {
        Schema orders = Order.schema();
        ClassSchema<Order> records = ClassSchema.builder(Order.class).build();
        Order order = Order.sample(1);
        out.accept(scale("cast and validate, by array length", 50, size -> {
            Map<String, Object> input = order.withLines(
                            Collections.nCopies(size, order.lines().get(0)))
                    .toInput();
            return () -> orders.newDocument(input).validateSync();
        }));
        out.accept(scale("cast and validate, by path count", 50, size -> {
            Schema.Builder wide = Schema.builder();
            Map<String, Object> input = new HashMap<>();
            IntStream.range(0, size).forEach(i -> wide.path("p" + i, int32().min(0)));
            IntStream.range(0, size).forEach(i -> input.put("p" + i, i));
            Schema schema = wide.build();
            return () -> schema.newDocument(input).validateSync();
        }));
        out.accept(scale("validate, by error count", 10, size -> {
            Order faulty = order.withLines(Collections.nCopies(size, new Order.Line("SKU", 0, 1)));
            return () -> records.validateSync(faulty);
        }));
        List<Predicate<String>> formats = List.of(
                Standard.validators().isEmail(EmailOptions.defaults().ignoreMaxLength(true)),
                Standard.validators().isURL(UrlOptions.defaults().validateLength(false)),
                Standard.validators().isCurrency(),
                Standard.validators().isSemVer(),
                Standard.validators().isHSL(),
                Standard.validators().isLowercase());
        out.accept(scale("standard validators, by text length", 10_000, size -> {
            String text = "1.1.1-" + "a.1".repeat(size / 3) + "@x.org";
            return () -> formats.stream().filter(format -> format.test(text)).count();
        }));
        Supplier<Object> validate = () -> records.validateSync(order);
        out.accept(String.format(
                Locale.ROOT,
                "two threads validate at %.2f times the rate of one",
                bestRate(2, validate) / bestRate(1, validate)));
    }

    private String scale(String work, int base, IntFunction<Supplier<Object>> ofSize) {
        List<Supplier<Object>> calls = IntStream.of(1, 10, 100)
                .mapToObj(factor -> ofSize.apply(base * factor))
                .toList();
        for (int warmUp = 0; warmUp < 3; warmUp++) {
            calls.forEach(this::rate);
        }
        double[] rates = calls.stream().mapToDouble(call -> bestRate(1, call)).toArray();
        double[] bytes = calls.stream().mapToDouble(Growth::bytes).toArray();
        return String.format(
                Locale.ROOT,
                "%s, from %d: at 10x, time %.0fx and memory %.0fx; at 100x, %.0fx and %.0fx",
                work,
                base,
                rates[0] / rates[1],
                bytes[1] / bytes[0],
                rates[0] / rates[2],
                bytes[2] / bytes[0]);
    }

    private double bestRate(int threads, Supplier<Object> call) {
        return IntStream.range(0, 3)
                .mapToDouble(attempt -> IntStream.range(0, threads)
                        .mapToObj(
                                i -> CompletableFuture.supplyAsync(() -> rate(call), task -> new Thread(task).start()))
                        .toList()
                        .stream()
                        .mapToDouble(CompletableFuture::join)
                        .sum())
                .max()
                .orElseThrow();
    }

    private double rate(Supplier<Object> call) {
        long start = System.nanoTime();
        long calls = 0;
        do {
            requireNonNull(call.get());
            calls++;
        } while (System.nanoTime() - start < budget.toNanos());
        return (double) calls / (System.nanoTime() - start);
    }

    private static double bytes(Supplier<Object> call) {
        long before = THREADS.getCurrentThreadAllocatedBytes();
        requireNonNull(call.get());
        return (double) (THREADS.getCurrentThreadAllocatedBytes() - before);
    }
}
