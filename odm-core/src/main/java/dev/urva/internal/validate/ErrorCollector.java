package dev.urva.internal.validate;

import dev.urva.error.CastError;
import dev.urva.error.FieldError;
import dev.urva.error.ValidatorError;
import dev.urva.internal.plan.Limits;
import dev.urva.internal.plan.Miscast;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.ObjectNode;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.rule.Rule;
import dev.urva.internal.scalar.CastException;
import dev.urva.internal.text.Display;
import java.time.Duration;
import java.util.ArrayList;
import java.util.ConcurrentModificationException;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Objects;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/** The errors of one validation, capped in number and counted beyond that. */
final class ErrorCollector {
    private List<PendingError> all = List.of();
    int size;
    long omitted;
    private int failures;

    void add(PendingError entry, boolean hidden) {
        if (entry.pending == null && failures++ >= Limits.ERRORS) {
            omitted++;
            return;
        }
        if (all.isEmpty()) {
            all = new ArrayList<>();
        }
        entry.hidden = hidden;
        all.add(entry);
        size++;
    }

    /** Puts the errors from position {@code from} on below a key. */
    void nestUnder(int from, Object key, boolean hidden) {
        for (int i = from; i < all.size(); i++) {
            PendingError entry = all.get(i);
            entry.path = Paths.join(key.toString(), entry.path);
            entry.hidden |= hidden;
        }
    }

    /** Waits for the async checks, which have all been started, under one time limit. */
    List<FieldError> await(Duration limit) {
        List<FieldError> errors = new ArrayList<>();
        long deadline = failures == all.size() ? 0 : System.nanoTime() + limit.toNanos();
        try {
            for (PendingError entry : all) {
                FieldError error = entry.await(deadline, limit);
                if (error != null && errors.size() < Limits.ERRORS) {
                    errors.add(error);
                } else if (error != null) {
                    omitted++;
                }
            }
            return errors;
        } catch (InterruptedException e) {
            all.stream().map(entry -> entry.pending).filter(Objects::nonNull).forEach(pending -> pending.cancel(true));
            Thread.currentThread().interrupt();
            throw (CancellationException)
                    new CancellationException("Interrupted while waiting for async validators").initCause(e);
        }
    }

    /** One failed or still running check. Its path grows as the walk comes back up, so that valid values never build one. */
    static final class PendingError {
        String path = "";
        boolean hidden;

        /** For an async check, its outcome. */
        @Nullable
        CompletableFuture<Boolean> pending;

        private final String kind;
        private final Rule.Wording wording;
        private final @Nullable Object value;
        private final @Nullable Throwable reason;
        private boolean isCast;

        PendingError(String kind, Rule.Wording wording, @Nullable Object value, @Nullable Throwable reason) {
            this.kind = kind;
            this.wording = wording;
            this.value = value;
            this.reason = reason;
        }

        static PendingError miscast(Node node, Miscast bad) {
            Rule.Wording wording = node.declared.castWording;
            // No value was refused but the class, whose constructor has said why.
            String refusal = node instanceof ObjectNode && bad.given() == null && bad.reason() != null
                    ? bad.reason().getMessage()
                    : null;
            Rule.Wording explained = (kind, path, value, hidden) -> refusal == null
                    ? wording.word(kind, path, value, hidden)
                    : "The constructor of " + kind + " refused the values" + (hidden ? "" : ": " + refusal);
            PendingError entry = new PendingError(node.label(), explained, bad.given(), bad.reason());
            entry.isCast = true;
            return entry;
        }

        PendingError at(String below) {
            path = below;
            return this;
        }

        /** Waits for an async check until the deadline, and returns the error, or null if there is none. */
        @Nullable
        FieldError await(long deadlineNanos, Duration limit) throws InterruptedException {
            if (pending == null) {
                return toError(reason);
            }
            try {
                return Boolean.FALSE.equals(pending.get(deadlineNanos - System.nanoTime(), TimeUnit.NANOSECONDS))
                        ? toError(null)
                        : null;
            } catch (ExecutionException e) {
                return toError(e.getCause());
            } catch (CancellationException e) {
                return toError(e);
            } catch (TimeoutException e) {
                pending.cancel(true);
                String message = "Validator for path `" + path + "` did not finish within " + limit.toMillis() + " ms";
                return new ValidatorError(
                        kind, path, hidden ? Display.REDACTED : value, message, new TimeoutException(message));
            }
        }

        private FieldError toError(@Nullable Throwable cause) {
            Object shown = hidden ? Display.REDACTED : value;
            Throwable safeCause =
                    hidden && cause != null && !(cause instanceof CastException) ? withheld(cause) : cause;
            if (isCast) {
                return new CastError(kind, path, shown, wording.word(kind, path, value, hidden), safeCause);
            }
            String thrown = cause == null
                    ? null
                    : isDefect(cause)
                            ? "Validator for path `" + Display.of(path, 300) + "` threw "
                                    + (hidden ? cause.getClass().getName() : cause)
                            : hidden ? null : cause.getMessage();
            return new ValidatorError(
                    kind, path, shown, thrown != null ? thrown : wording.word(kind, path, value, hidden), safeCause);
        }

        /** What a user's code threw may quote the value. Its stand-in still tells a failure from a refusal. */
        private Throwable withheld(Throwable cause) {
            String text = cause.getClass().getName() + ", withheld as the path is sensitive";
            FieldError bare = isCast
                    ? new CastError(kind, path, null, "", cause)
                    : new ValidatorError(kind, path, null, "", cause);
            return bare.isFailure() ? new IllegalStateException(text) : new CastException(text);
        }

        /** Whether an exception tells of a fault in the validator, and is no way to refuse a value. */
        private static boolean isDefect(Throwable thrown) {
            return thrown instanceof NullPointerException
                    || thrown instanceof ClassCastException
                    || thrown instanceof IndexOutOfBoundsException
                    || thrown instanceof NoSuchElementException
                    || thrown instanceof UnsupportedOperationException
                    || thrown instanceof ConcurrentModificationException
                    || thrown instanceof Error;
        }
    }
}
