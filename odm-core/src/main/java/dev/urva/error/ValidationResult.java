package dev.urva.error;

import dev.urva.internal.text.Display;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * The outcome of a validation.
 *
 * @param errors at most one for each path, in the schema's order, and at most 1,000 in all
 * @param omitted how many more were found
 */
public record ValidationResult(Map<String, FieldError> errors, long omitted) {
    private static final ValidationResult VALID = new ValidationResult(Map.of(), 0);

    /**
     * Collects errors into a result. The first error for a path stands.
     *
     * @param errors the errors, in order
     * @param omitted how many more were found but not kept
     * @return the result
     */
    public static ValidationResult of(List<? extends FieldError> errors, long omitted) {
        if (errors.isEmpty()) {
            return VALID;
        }
        Map<String, FieldError> byPath = new LinkedHashMap<>();
        for (FieldError error : errors) {
            byPath.putIfAbsent(error.path(), error);
        }
        return new ValidationResult(Collections.unmodifiableMap(byPath), omitted);
    }

    /** {@return whether there are no errors} */
    public boolean isValid() {
        return errors.isEmpty();
    }

    /** Throws a {@link ValidationException} if there are errors. */
    public void throwIfInvalid() {
        if (!isValid()) {
            throw new ValidationException(this);
        }
    }

    @Override
    public String toString() {
        if (isValid()) {
            return "Valid";
        }
        int shown = Math.min(errors.size(), 10);
        long more = errors.size() - shown + omitted;
        return errors.values().stream()
                .limit(shown)
                .map(error -> (error.path().isEmpty() ? "" : Display.line(error.path()) + ": ")
                        + Display.escapeControls(error.message()))
                .collect(Collectors.joining(", ", "Validation failed: ", more == 0 ? "" : ", and " + more + " more"));
    }
}
