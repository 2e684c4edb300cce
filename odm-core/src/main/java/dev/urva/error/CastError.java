package dev.urva.error;

import org.jspecify.annotations.Nullable;

/**
 * A value that could not be turned into the path's type.
 *
 * @param kind the type aimed for
 * @param path the full dotted path
 * @param value the value as it was given
 * @param message the message for people
 * @param reason why the cast failed
 */
public record CastError(
        String kind,
        String path,
        @Nullable Object value,
        String message,
        @Nullable Throwable reason) implements FieldError {}
