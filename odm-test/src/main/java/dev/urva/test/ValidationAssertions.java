package dev.urva.test;

import dev.urva.error.CastError;
import dev.urva.error.FieldError;
import dev.urva.error.ValidationException;
import dev.urva.error.ValidationResult;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import org.junit.jupiter.api.Assertions;
import org.junit.jupiter.api.function.Executable;

/** Assertions on validation errors. */
public final class ValidationAssertions {
    private final Map<String, FieldError> errors;

    private ValidationAssertions(Map<String, FieldError> errors) {
        this.errors = errors;
    }

    /**
     * Asserts that code throws a {@link ValidationException}.
     *
     * @param code the code
     * @return assertions on its errors
     */
    public static ValidationAssertions assertInvalid(Executable code) {
        return new ValidationAssertions(
                Assertions.assertThrows(ValidationException.class, code).errors());
    }

    /**
     * Asserts that a result has errors.
     *
     * @param result the result
     * @return assertions on its errors
     */
    public static ValidationAssertions assertInvalid(ValidationResult result) {
        Assertions.assertFalse(result.isValid(), "Expected validation errors, but there are none");
        return new ValidationAssertions(result.errors());
    }

    /**
     * Asserts that a result has no errors, and lists them if it has.
     *
     * @param result the result
     */
    public static void assertValid(ValidationResult result) {
        Assertions.assertTrue(result.isValid(), result::toString);
    }

    /**
     * Asserts which paths failed, in any order.
     *
     * @param paths all of them
     * @return these assertions
     */
    public ValidationAssertions onlyAt(String... paths) {
        Assertions.assertEquals(new TreeSet<>(List.of(paths)), new TreeSet<>(errors.keySet()), "The paths with errors");
        return this;
    }

    /**
     * Asserts the kind of a path's error.
     *
     * @param path the path
     * @param kind such as {@code required}
     * @return these assertions
     */
    public ValidationAssertions hasKind(String path, String kind) {
        Assertions.assertEquals(kind, errorAt(path).kind(), "The kind of the error at " + path);
        return this;
    }

    /**
     * Asserts the whole message of a path's error.
     *
     * @param path the path
     * @param message the message
     * @return these assertions
     */
    public ValidationAssertions hasMessage(String path, String message) {
        Assertions.assertEquals(message, errorAt(path).message(), "The message of the error at " + path);
        return this;
    }

    /**
     * Asserts that a path's value could not be cast.
     *
     * @param path the path
     * @return these assertions
     */
    public ValidationAssertions hasCastError(String path) {
        Assertions.assertInstanceOf(CastError.class, errorAt(path), "The error at " + path);
        return this;
    }

    /**
     * Asserts that a path failed.
     *
     * @param path the path
     * @return its error
     */
    public FieldError errorAt(String path) {
        FieldError error = errors.get(path);
        return error != null
                ? error
                : Assertions.<FieldError>fail("Expected an error at " + path + ", but they are at " + errors.keySet());
    }
}
