package dev.urva.mongo;

import dev.urva.error.FieldError;
import dev.urva.error.StrictModeException;
import dev.urva.error.UniqueViolationException;
import dev.urva.error.UrvaException;
import dev.urva.error.ValidationException;
import dev.urva.error.ValidationResult;
import dev.urva.error.ValidatorError;
import dev.urva.internal.text.Display;
import dev.urva.mongo.internal.settings.MigrationProgress;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A stored document that breaks the schema, or that a migration could not mend. */
public final class InvalidDocument {
    private final @Nullable Object id;
    private final ValidationResult result;

    InvalidDocument(@Nullable Object id, ValidationResult result) {
        this.id = id;
        this.result = result;
    }

    InvalidDocument(MigrationProgress.Failure failure) {
        this(failure.id(), faultsOf(failure.cause()));
    }

    private static ValidationResult faultsOf(RuntimeException cause) {
        if (cause instanceof ValidationException invalid) {
            return ValidationResult.of(List.copyOf(invalid.errors().values()), invalid.omitted());
        }
        String path = cause instanceof StrictModeException refusal
                ? refusal.path()
                : cause instanceof UniqueViolationException duplicate
                        ? duplicate.paths().stream().findFirst().orElse("")
                        : "";
        String message = cause instanceof UrvaException ? String.valueOf(cause.getMessage()) : cause.toString();
        return ValidationResult.of(
                List.of(new ValidatorError(
                        cause instanceof UniqueViolationException ? "unique" : "migration",
                        path,
                        null,
                        message,
                        cause)),
                0);
    }

    /** {@return the document's stored id} */
    public @Nullable Object id() {
        return id;
    }

    /** {@return its errors by path, in the schema's order} */
    public Map<String, FieldError> errors() {
        return result.errors();
    }

    @Override
    public String toString() {
        return Display.line(id) + ": " + result;
    }
}
