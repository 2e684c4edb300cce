package dev.urva.schema;

import static java.util.Objects.requireNonNull;

import java.util.function.Predicate;

/** Rules for every path of one type, in all schemas of the JVM, for as long as they are registered. */
public final class Globals {
    /** Undoes a registration. */
    public interface Registration extends AutoCloseable {
        /** Removes what was registered. Closing again does nothing. */
        @Override
        void close();
    }

    private Globals() {}

    /**
     * Adds a validator to every path of a type. It runs after {@code required}, and before the path's own rules.
     *
     * @param <V> the type of the values
     * @param type names the type, such as {@code string()}
     * @param check gets the value after casting, which may be null
     * @param message the message's template
     * @return what removes the validator
     */
    public static <V> Registration validate(PathType<V, ?> type, Predicate<? super V> check, String message) {
        return type.typeRules().add(Rules.<V>custom(check).withTemplate(message))::run;
    }

    /**
     * Replaces what {@code required} takes for a value in paths of a type.
     *
     * @param <V> the type of the values
     * @param type names the type, such as {@code string()}
     * @param isPresent gets the value, or null if that is null or absent
     * @return what brings back the earlier check
     */
    public static <V> Registration requiredCheck(PathType<V, ?> type, Predicate<? super V> isPresent) {
        requireNonNull(isPresent, "isPresent");
        return type.typeRules().replaceRequiredCheck(value -> isPresent.test(Rules.<V>typed(value)))::run;
    }
}
