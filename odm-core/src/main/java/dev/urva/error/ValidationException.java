package dev.urva.error;

import dev.urva.internal.text.Display;
import dev.urva.internal.text.Problem;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A document, update or filter that breaks the schema. Nothing was written. */
public final class ValidationException extends UrvaException {
    private static final long serialVersionUID = 1L;

    /** Offending values need not be serializable, so a serialized copy keeps only the message. */
    private final transient @Nullable ValidationResult result;

    /**
     * Makes the exception for a failed validation.
     *
     * @param result the errors
     */
    public ValidationException(ValidationResult result) {
        super(result.toString(), null);
        this.result = result;
    }

    /**
     * Makes the exception for what a write would make of a stored document.
     *
     * @param result the errors
     * @param collection the collection's name
     * @param id the document's id
     */
    public ValidationException(ValidationResult result, String collection, @Nullable Object id) {
        super(result + " (document " + Display.of(id) + " in `" + collection + "`)", null);
        this.result = result;
    }

    /** {@return the errors by path, in the schema's order; at most 1,000} */
    public Map<String, FieldError> errors() {
        return result == null ? Map.of() : result.errors();
    }

    /** {@return how many errors were found beyond those in {@link #errors()}} */
    public long omitted() {
        return result == null ? 0 : result.omitted();
    }

    /** {@return why a value could not be judged, if {@linkplain FieldError#isFailure() one could not}} Answer that with a bare 500, and log it. */
    public Optional<Throwable> failure() {
        return errors().values().stream()
                .filter(FieldError::isFailure)
                .findFirst()
                .map(FieldError::reason);
    }

    /**
     * {@return the errors as an RFC 9457 problem document, to send as {@code application/problem+json} with status 400}
     * Each member of its {@code errors} has a {@code path}, a JSON {@code pointer}, a {@code kind} and a {@code detail}, which is its
     * {@link FieldError#clientMessage()}. Look at {@link #failure()} first.
     */
    public String toProblemJson() {
        List<Problem.Item> items = new ArrayList<>();
        errors().forEach((path, error) -> {
            List<String> segments = path.isEmpty() ? List.of() : List.of(path.split("\\.", -1));
            items.add(new Problem.Item(path, segments, Map.of("kind", error.kind()), error.clientMessage()));
        });
        return Problem.json(400, "Bad Request", "Validation failed", items, omitted());
    }
}
