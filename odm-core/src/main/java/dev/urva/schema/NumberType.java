package dev.urva.schema;

import dev.urva.internal.rule.Checks;

/**
 * A numeric path.
 *
 * @param <V> the type of the path's values
 */
public final class NumberType<V extends Number> extends PathType<V, NumberType<V>> {
    NumberType(PathSpec spec) {
        super(spec, NumberType::new);
    }

    /**
     * Sets the least value. The message may use {@code {MIN}}.
     *
     * @param limit the least value
     * @return the new declaration
     */
    public NumberType<V> min(Number limit) {
        String message = "Path `{PATH}` ({VALUE}) is less than minimum allowed value ({MIN}).";
        return rule("min", new Checks.Bound(limit, 1, true), message, "MIN", limit);
    }

    /**
     * Sets the least value, with a message.
     *
     * @param limit the least value
     * @param message the message's template
     * @return the new declaration
     */
    public NumberType<V> min(Number limit, String message) {
        return min(limit).message(message);
    }

    /**
     * Sets the greatest value. The message may use {@code {MAX}}.
     *
     * @param limit the greatest value
     * @return the new declaration
     */
    public NumberType<V> max(Number limit) {
        String message = "Path `{PATH}` ({VALUE}) is more than maximum allowed value ({MAX}).";
        return rule("max", new Checks.Bound(limit, -1, true), message, "MAX", limit);
    }

    /**
     * Sets the greatest value, with a message.
     *
     * @param limit the greatest value
     * @param message the message's template
     * @return the new declaration
     */
    public NumberType<V> max(Number limit, String message) {
        return max(limit).message(message);
    }

    /**
     * Allows only the given values. The kind is {@code enum}.
     *
     * @param values the allowed values
     * @return the new declaration
     */
    public NumberType<V> oneOf(Number... values) {
        return allow((Object[]) values);
    }
}
