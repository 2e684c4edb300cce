package dev.urva.chain;

import org.jspecify.annotations.Nullable;

/** A value whose shape has kept a rule from seeing it. */
enum Misfit {
    /** A validator took an object, or an array with containers in it, for text. */
    JUDGED_AS_TEXT("Expected a single value"),

    /** A sanitizer has made text of one. */
    MADE_TEXT("Expected a single value"),

    /** A validator found no item to check. */
    NO_ITEMS("Expected a single value"),

    NO_CONTAINER("Expected an array or an object"),
    NO_OBJECT("Expected an object");

    final String message;

    Misfit(String message) {
        this.message = message;
    }

    /** Returns what is wrong with a value that a validator for text meets, or null. */
    static @Nullable Misfit underValidator(@Nullable Object value) {
        return holdsContainer(value)
                ? JUDGED_AS_TEXT
                : value instanceof Values.Items items && items.isEmpty() ? NO_ITEMS : null;
    }

    static boolean holdsContainer(@Nullable Object value) {
        return value instanceof Values.Items items
                ? items.held.stream().anyMatch(Values::isContainer)
                : Values.isContainer(value);
    }
}
