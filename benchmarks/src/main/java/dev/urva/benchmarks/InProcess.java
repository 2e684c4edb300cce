package dev.urva.benchmarks;

import static java.util.Objects.requireNonNull;

import java.util.Locale;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.profile.GCProfiler;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;

/** Runs the JMH benchmarks, and reports each one's fastest iteration and what it allocates. */
final class InProcess {
    private InProcess() {}

    static void run(String pattern, boolean smoke, Consumer<String> out) throws RunnerException {
        TimeValue iteration = TimeValue.milliseconds(smoke ? 10 : 500);
        Runner runner = new Runner(new OptionsBuilder()
                .include(pattern)
                .mode(Mode.AverageTime)
                .timeUnit(TimeUnit.NANOSECONDS)
                .forks(smoke ? 0 : Integer.getInteger("forks", 2))
                .warmupIterations(smoke ? 0 : 6)
                .warmupTime(iteration)
                .measurementIterations(smoke ? 1 : 5)
                .measurementTime(iteration)
                .addProfiler(GCProfiler.class)
                .verbosity(VerboseMode.SILENT)
                .shouldFailOnError(true)
                .build());
        for (RunResult result : runner.run()) {
            String name = result.getParams()
                    .getBenchmark()
                    .replace(InProcess.class.getPackageName() + ".", "")
                    .replace("Benchmark", "");
            String parameters = result.getParams().getParamsKeys().stream()
                    .map(key -> " " + key + "=" + result.getParams().getParam(key))
                    .collect(Collectors.joining());
            out.accept(String.format(
                    Locale.ROOT,
                    "%-44s %9.0f ns %8.0f B",
                    name + parameters,
                    result.getPrimaryResult().getStatistics().getMin(),
                    requireNonNull(result.getSecondaryResults().get("gc.alloc.rate.norm"))
                            .getScore()));
        }
    }
}
