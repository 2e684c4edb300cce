package dev.urva.chain;

import static java.util.Objects.requireNonNull;

import dev.urva.error.ValidationException;
import java.time.format.DateTimeParseException;
import java.util.List;
import java.util.Objects;
import java.util.Set;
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

/** A user's function on a field, which answers at once or later. {@code author} is the class that the user gave it as. */
record Call(
        BiFunction<@Nullable Object, FieldContext, ? extends @Nullable Object> function,
        Class<?> author,
        boolean isAsync) {
    /** What the function gave or threw. */
    record Answer(@Nullable Object value, @Nullable Throwable error, boolean isAsync) {
        /** An answer that comes later passes unless it is an error. */
        boolean passes() {
            return error == null && (isAsync || Boolean.TRUE.equals(value));
        }
    }

    /** What an exception from a user's function means. */
    enum Thrown {
        /** The value is refused, in words for the client. */
        REJECTION,

        /** A parser or a model has refused the value, in words that were not written for the client. */
        BAD_VALUE,

        /** The function could not tell. */
        FAILURE;

        private static final Set<Class<?>> PLAIN =
                Set.of(RuntimeException.class, IllegalStateException.class, Exception.class);

        /** {@code author} is the class of the function. Libraries throw the plain exceptions too, so those count only from its own package. */
        static Thrown of(Throwable error, Class<?> author) {
            if (error instanceof RejectionException) {
                return REJECTION;
            }
            boolean isPlain = PLAIN.contains(error.getClass()) || error instanceof IllegalArgumentException;
            if (isPlain && error.getCause() == null && packageOf(error).equals(author.getPackageName())) {
                return REJECTION;
            }
            for (Throwable cause = error; cause != null; cause = cause.getCause()) {
                if (cause instanceof ValidationException || cause instanceof DateTimeParseException) {
                    return BAD_VALUE;
                }
                if (!(cause instanceof IllegalArgumentException)) {
                    return FAILURE;
                }
            }
            return BAD_VALUE;
        }

        private static String packageOf(Throwable error) {
            StackTraceElement[] frames = error.getStackTrace();
            String origin = frames.length == 0 ? "?." : frames[0].getClassName();
            return origin.substring(0, Math.max(0, origin.lastIndexOf('.')));
        }
    }

    static Call of(BiFunction<@Nullable Object, FieldContext, ? extends @Nullable Object> function) {
        return new Call(function, function.getClass(), false);
    }

    static Call testing(BiPredicate<@Nullable Object, FieldContext> test) {
        return new Call(test::test, test.getClass(), false);
    }

    static Call async(BiFunction<@Nullable Object, FieldContext, ? extends CompletionStage<?>> function) {
        return new Call(function, function.getClass(), true);
    }

    /** Returns what an answer's exception means, having noted a failure in the request; null if there is none. */
    @Nullable
    Thrown judge(Run run, FieldContext field, Answer answer) {
        Thrown thrown = answer.error() == null ? null : Thrown.of(answer.error(), author);
        // A function may count on the rules before it, and the verdict on a field that has failed those stands.
        if (thrown == Thrown.FAILURE && !run.hasFailed(field)) {
            run.noteFailure(field, requireNonNull(answer.error()));
        }
        return thrown;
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
