package dev.urva.schema;

import static java.util.Objects.requireNonNull;

import dev.urva.internal.rule.Rule;
import dev.urva.internal.text.Display;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Turns a user's message function into a wording. */
final class Messages {
    private record Failure(
            String kind, String path, @Nullable Object value) implements Violation {}

    private Messages() {}

    static Rule.Wording wording(Function<Violation, String> message) {
        requireNonNull(message, "message");
        return (kind, path, value, hidden) -> message.apply(new Failure(kind, path, hidden ? Display.REDACTED : value));
    }
}
