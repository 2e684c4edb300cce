package dev.urva.chain;

import dev.urva.chain.Definition.Message;
import dev.urva.chain.internal.JsValues;
import dev.urva.chain.internal.field.ShapeMismatch;
import dev.urva.chain.internal.field.Values;
import dev.urva.error.RejectedValueException;
import dev.urva.internal.text.Blanks;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeoutException;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** One call in a chain. It runs on all selected fields before the next call does. */
interface Step {
    void run(Run run, List<FieldContext> fields);

    default boolean changesValues() {
        return false;
    }

    /** Whether the step may look at a part of the request beyond its own fields. */
    default boolean mayRead(Location location) {
        return false;
    }

    /** A step that {@code not} and {@code withMessage} apply to. */
    interface Validation extends Step {
        Validation with(Message message);
    }

    record StandardValidator(
            Predicate<String> test,
            boolean negated,
            @Nullable Message message) implements Validation {
        @Override
        public Validation with(Message own) {
            return new StandardValidator(test, negated, own);
        }

        @Override
        public void run(Run run, List<FieldContext> fields) {
            for (FieldContext field : fields) {
                if (run.refusesContainer(field, message)) {
                    continue;
                }
                field.judged = true;
                if (field.mismatch == null) {
                    field.mismatch = ShapeMismatch.underValidator(field.value);
                }
                if (field.value instanceof Values.Items items) {
                    for (Object item : items.held) {
                        check(run, field, item);
                    }
                } else {
                    check(run, field, field.value);
                }
            }
        }

        private void check(Run run, FieldContext field, @Nullable Object value) {
            if (test.test(JsValues.toText(Values.visible(value))) == negated) {
                run.fail(field, value, message);
            }
        }
    }

    record CustomValidator(
            Call call, boolean negated, @Nullable Message message) implements Validation {
        @Override
        public Validation with(Message own) {
            return new CustomValidator(call, negated, own);
        }

        @Override
        public void run(Run run, List<FieldContext> fields) {
            call.forEach(run, fields, (field, answer) -> {
                field.judged = true;
                call.judge(run, field, answer);
                // A validator that never answered has not said no, so not() must not make that a pass.
                if (answer.passes() != negated && !(answer.error() instanceof TimeoutException)) {
                    return;
                }
                if (message != null || answer.error() == null) {
                    run.fail(field, field.value, message);
                } else {
                    run.failBy(field, answer.error());
                }
            });
        }
    }

    record StandardSanitizer(Function<@Nullable Object, @Nullable Object> change) implements Step {
        @Override
        public boolean changesValues() {
            return true;
        }

        @Override
        public void run(Run run, List<FieldContext> fields) {
            for (FieldContext field : fields) {
                if (run.refusesContainer(field, null)) {
                    continue;
                }
                if (ShapeMismatch.holdsContainer(field.value)) {
                    field.mismatch = ShapeMismatch.MADE_TEXT;
                }
                if (field.isMissing()) {
                    run.request.noteMadeUp(field.identity());
                }
                boolean wasGiven = !ShapeMismatch.isNothing(field.visibleValue()) && !"".equals(field.value);
                boolean mayClear = run.definition.optional != null
                        && field.value instanceof String text
                        && Blanks.trim(text).isEmpty();
                field.value = field.value instanceof Values.Items items
                        ? Values.copy(items.stream().map(change).toList())
                        : change.apply(field.visibleValue());
                if (wasGiven
                        && !(mayClear && field.value == null)
                        && field.mismatch == null
                        && ShapeMismatch.isNothing(field.value)) {
                    field.mismatch = ShapeMismatch.UNREADABLE;
                }
            }
        }
    }

    record CustomSanitizer(Call call) implements Step {
        @Override
        public boolean changesValues() {
            return true;
        }

        @Override
        public void run(Run run, List<FieldContext> fields) {
            call.forEach(run, fields, (field, answer) -> {
                if (answer.error() != null
                        && (answer.error() instanceof RejectedValueException || run.hasFailed(field))) {
                    if (!run.hasFailed(field)) {
                        run.failBy(field, answer.error());
                    }
                    field.halted = true;
                    return;
                }
                if (answer.error() != null) {
                    run.noteFailure(field, answer.error());
                    throw answer.error() instanceof RuntimeException thrown
                            ? thrown
                            : new CompletionException(answer.error());
                }
                if (field.isMissing() && answer.value() == null) {
                    run.request.noteMadeUp(field.identity());
                } else if (!run.request.madeUp.isEmpty() && !Objects.equals(answer.value(), field.value)) {
                    run.request.madeUp.remove(field.identity());
                }
                if (answer.value() != field.value) {
                    field.value = Values.copy(answer.value());
                }
            });
        }
    }

    record OtherCheck(RequestCheck condition) implements Step {
        @Override
        public boolean mayRead(Location location) {
            return condition.reads(location);
        }

        @Override
        public void run(Run run, List<FieldContext> fields) {
            if ((!fields.isEmpty() || !run.mismatches.isEmpty())
                    && condition.apply(run.request, true).stream().anyMatch(other -> !other.errors.isEmpty())) {
                fields.forEach(field -> field.halted = true);
                run.mismatches.clear();
            }
        }
    }

    record Condition(Call call) implements Step {
        @Override
        public boolean mayRead(Location location) {
            return true;
        }

        @Override
        public void run(Run run, List<FieldContext> fields) {
            call.forEach(run, fields, (field, answer) -> {
                call.judge(run, field, answer);
                // Skipping the rules because a lookup was slow would let anything through.
                if (answer.error() instanceof TimeoutException) {
                    run.fail(field, field.value, null);
                }
                field.halted = !answer.passes();
            });
            if (!run.mismatches.isEmpty()) {
                fields.stream()
                        .filter(field -> field.halted)
                        .forEach(field -> IntStream.range(0, field.segments.size())
                                .forEach(end ->
                                        run.mismatches.remove(field.identity().upTo(end))));
            }
        }
    }

    record Bail() implements Step {
        @Override
        public void run(Run run, List<FieldContext> fields) {
            if (!run.errors.isEmpty()) {
                fields.forEach(field -> field.halted = true);
            }
        }
    }
}
