package dev.urva.benchmarks;

import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** Validation with two faults, by turns in one JVM: its margin is smaller than the drift between JMH forks. */
final class FaultRace {
    static final int CALLS_PER_TURN = 2_000;

    /** Results go here, so that the JIT cannot skip making them. */
    private static final AtomicReference<Object> SINK = new AtomicReference<>();

    private FaultRace() {}

    static void run(int rounds, Consumer<String> out) {
        ValidateBenchmark work = new ValidateBenchmark();
        work.faults = 2;
        work.setUp();
        Runnable hibernate = turn(work::hibernate);
        out.accept(race("record", turn(work::urvaRecord), hibernate).run(rounds));
        out.accept(race("Doc", turn(work::urvaDoc), hibernate).run(rounds));
    }

    private static Race race(String name, Runnable urva, Runnable hibernate) {
        return new Race("validate " + CALLS_PER_TURN + " orders with two faults")
                .enter(name, round -> urva)
                .enter("Hibernate Validator", round -> hibernate);
    }

    static Runnable turn(Supplier<Object> validate) {
        return () -> {
            for (int call = 0; call < CALLS_PER_TURN; call++) {
                SINK.setOpaque(validate.get());
            }
        };
    }
}
