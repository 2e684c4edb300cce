package dev.urva.chain.internal.field;

import org.jspecify.annotations.Nullable;

/** A value whose shape has kept a rule from seeing it. */
public enum ShapeMismatch {
    /** A rule for text has met an object, or an array whose items it could not see. */
    JUDGED_AS_TEXT("Expected a single value"),

    /** A sanitizer has made text of one. */
    MADE_TEXT("Expected a single value"),

    /** A validator found no item to check. */
    NO_ITEMS("Expected a single value"),

    /** A conversion has made nothing of a value that was given. */
    UNREADABLE("Invalid value"),

    NO_CONTAINER("Expected an array or an object"),
    NO_OBJECT("Expected an object");

    public final String message;

    ShapeMismatch(String message) {
        this.message = message;
    }

    /** Returns what is wrong with a value that a validator for text meets, or null. */
    public static @Nullable ShapeMismatch underValidator(@Nullable Object value) {
        return holdsContainer(value)
                ? JUDGED_AS_TEXT
                : value instanceof Values.Items items && items.isEmpty() ? NO_ITEMS : null;
    }

    public static boolean holdsContainer(@Nullable Object value) {
        return value instanceof Values.Items items
                ? items.held.stream().anyMatch(Values::isContainer)
                : Values.isContainer(value);
    }

    /** Whether a value is what a conversion gives for text that it cannot read. */
    public static boolean isNothing(@Nullable Object value) {
        return value instanceof Values.Items items
                ? items.stream().anyMatch(ShapeMismatch::isNothing)
                : value == null || (value instanceof Double number && !Double.isFinite(number));
    }
}
