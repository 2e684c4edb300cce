package dev.urva.chain;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;

/** Makes the message of a field's error. */
interface Message {
    Object of(@Nullable Object value, FieldContext field);

    static Message fixed(Object message) {
        requireNonNull(message, "message");
        return (value, field) -> message;
    }
}
