package dev.urva.internal.rule;

import dev.urva.document.Scope;
import dev.urva.internal.scalar.Numbers;
import java.lang.reflect.Array;
import java.math.BigDecimal;
import java.util.Collection;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.bson.types.Binary;
import org.jspecify.annotations.Nullable;

/** The declarative checks. They are records so that the server export can read them, and the JIT can fold them. */
public final class Checks {
    private Checks() {}

    /** Present by the measure of the path's type, if the condition holds. */
    public record Required(TypeRules type, @Nullable Predicate<Scope> condition) implements Check {
        @Override
        public boolean test(@Nullable Object value, Scope self) {
            return (condition != null && !condition.test(self)) || type.isPresent(value);
        }
    }

    /** Not null. Whether absence counts is up to the rule. */
    public record NotNull() implements Check {
        @Override
        public boolean test(@Nullable Object value, Scope self) {
            return value != null;
        }
    }

    /** Null or absent. */
    public record Null() implements Check {
        @Override
        public boolean test(@Nullable Object value, Scope self) {
            return value == null;
        }
    }

    /** Neither null nor of size zero; with {@code trimmed}, text must hold more than white space. */
    public record NotEmpty(boolean trimmed) implements Check {
        @Override
        public boolean test(@Nullable Object value, Scope self) {
            return value != null && (trimmed ? !value.toString().isBlank() : sizeOf(value) > 0);
        }
    }

    /** A lower ({@code side} 1) or upper ({@code side} -1) bound on a number. NaN fails. */
    public record Bound(Number limit, int side, boolean inclusive) implements Check {
        @Override
        public boolean test(@Nullable Object value, Scope self) {
            if (value == null) {
                return true;
            }
            Number number = (Number) value;
            boolean isNaN = !Numbers.isIntegral(number) && Double.isNaN(number.doubleValue());
            return !isNaN && Numbers.compare(number, limit) * side >= (inclusive ? 0 : 1);
        }
    }

    /** The length of text, or the size of an array or map. */
    public record Size(int min, int max) implements Check {
        @Override
        public boolean test(@Nullable Object value, Scope self) {
            if (value == null) {
                return true;
            }
            int size = sizeOf(value);
            return size >= min && size <= max;
        }
    }

    /** One of a set of values that were cast as the path's own are. */
    public record OneOf(Set<Object> values) implements Check {
        @Override
        public boolean test(@Nullable Object value, Scope self) {
            return value == null
                    || values.contains(value)
                    || (value instanceof BigDecimal decimal
                            && values.stream().anyMatch(allowed -> decimal.compareTo((BigDecimal) allowed) == 0));
        }
    }

    /** A pattern that matches the whole text, or else is found in it; in the latter case empty text passes. */
    public record Matches(Pattern pattern, boolean whole) implements Check {

        @Override
        public boolean test(@Nullable Object value, Scope self) {
            if (value == null) {
                return true;
            }
            String text = value.toString();
            try {
                return whole
                        ? pattern.matcher(text).matches()
                        : text.isEmpty() || pattern.matcher(text).find();
            } catch (StackOverflowError e) {
                // Java's engine recurses once for each repetition of a group, and input decides how many there are.
                throw new IllegalArgumentException("the text is too long for the pattern " + pattern);
            }
        }
    }

    /** Returns the length of text or an array, the size of a collection or map, and otherwise -1. */
    public static int sizeOf(Object value) {
        // A test for an interface is slow where it fails, so the common kinds come first.
        if (value instanceof String text) {
            return text.length();
        }
        if (value instanceof Collection<?> items) {
            return items.size();
        }
        if (!(value instanceof Map) && value instanceof CharSequence text) {
            return text.length();
        }
        if (value instanceof Map<?, ?> map) {
            return map.size();
        }
        if (value instanceof Binary binary) {
            return binary.length();
        }
        return value.getClass().isArray() ? Array.getLength(value) : -1;
    }
}
