package dev.urva.chain;

import dev.urva.chain.internal.field.Selector;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Something that a check found wrong with a request. */
public sealed interface RequestError {
    /** {@return the message, which is text unless the check was given something else} */
    Object message();

    /**
     * A field that failed a validator.
     *
     * @param location the part of the request
     * @param segments the keys and positions that lead to the field
     * @param value the value, or the item of an array, that failed; null if it is missing or hidden
     * @param hasValue false if the value is missing or hidden
     * @param message the message
     */
    record Field(
            Location location,
            List<String> segments,
            @Nullable Object value,
            boolean hasValue,
            Object message) implements RequestError {
        /** {@return the field's path, such as {@code items[0].price}} */
        public String path() {
            return Selector.print(segments);
        }
    }

    /**
     * A {@code oneOf} in which every alternative failed.
     *
     * @param groups the errors of each alternative, in order
     * @param message the message
     */
    record Alternatives(List<List<RequestError>> groups, Object message) implements RequestError {
        /** {@return the errors of all alternatives} */
        public List<RequestError> flat() {
            return groups.stream().flatMap(List::stream).toList();
        }

        /** {@return the errors of the first alternative that has the fewest} */
        public List<RequestError> leastErrored() {
            return groups.stream().min(Comparator.comparingInt(List::size)).orElse(List.of());
        }
    }

    /**
     * Fields that {@code checkExact} found no chain for.
     *
     * @param fields the fields
     * @param message the message
     */
    record UnknownFields(List<Field> fields, Object message) implements RequestError {}
}
