package dev.urva.chain;

import dev.urva.error.ValidatorError;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;

/** A user's function on a field, which answers at once or later. */
record Call(BiFunction<@Nullable Object, FieldContext, ? extends @Nullable Object> function, boolean isAsync) {
    /** What the function gave or threw. */
    record Answer(@Nullable Object value, @Nullable Throwable error, boolean isAsync) {
        /** An answer that comes later passes unless it is an error. */
        boolean passes() {
            return error == null && (isAsync || Boolean.TRUE.equals(value));
        }
    }

    static Call of(BiFunction<@Nullable Object, FieldContext, ? extends @Nullable Object> function) {
        return new Call(function, false);
    }

    static Call testing(BiPredicate<@Nullable Object, FieldContext> test) {
        return new Call(test::test, false);
    }

    static Call async(BiFunction<@Nullable Object, FieldContext, ? extends CompletionStage<?>> function) {
        return new Call(function, true);
    }

    /** Notes a failure in the request, if an answer's exception is no verdict on the value. It is told as that of a model's validator is. */
    void judge(Run run, FieldContext field, Answer answer) {
        Throwable error = answer.error();
        // A function may count on the rules before it, and the verdict on a field that has failed those stands.
        if (error != null && new ValidatorError("", "", null, "", error).isFailure() && !run.hasFailed(field)) {
            run.noteFailure(field, error);
        }
    }

    /** Asks about all fields, so that async calls run side by side, and hands the answers over in the fields' order. */
    void forEach(Run run, List<FieldContext> fields, BiConsumer<FieldContext, Answer> handler) {
        if (!isAsync) {
            for (FieldContext field : fields) {
                handler.accept(field, ask(field));
            }
            return;
        }
        List<CompletableFuture<?>> pending = fields.stream()
                .map(this::ask)
                .<CompletableFuture<?>>map(started -> started.value() instanceof CompletionStage<?> stage
                        ? stage.toCompletableFuture()
                        : CompletableFuture.failedFuture(Objects.requireNonNullElseGet(
                                started.error(), () -> new NullPointerException("The function returned no stage"))))
                .toList();
        long deadline = System.nanoTime() + run.definition.timeLimit.toNanos();
        try {
            for (int i = 0; i < fields.size(); i++) {
                handler.accept(fields.get(i), await(pending.get(i), deadline));
            }
        } finally {
            pending.forEach(stage -> stage.cancel(true));
        }
    }

    private Answer ask(FieldContext field) {
        try {
            return new Answer(function.apply(field.visibleValue(), field), null, false);
        } catch (RuntimeException e) {
            return new Answer(null, e, false);
        }
    }

    private static Answer await(CompletableFuture<?> stage, long deadline) {
        try {
            return new Answer(stage.get(deadline - System.nanoTime(), TimeUnit.NANOSECONDS), null, true);
        } catch (ExecutionException e) {
            return new Answer(null, Objects.requireNonNullElse(e.getCause(), e), true);
        } catch (TimeoutException | CancellationException e) {
            return new Answer(null, new TimeoutException("The check did not finish in time"), true);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw (CancellationException)
                    new CancellationException("Interrupted while waiting for an async check").initCause(e);
        }
    }
}
