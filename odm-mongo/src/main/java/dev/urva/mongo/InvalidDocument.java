package dev.urva.mongo;

import dev.urva.error.FieldError;
import dev.urva.error.ValidationResult;
import dev.urva.internal.text.Display;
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
