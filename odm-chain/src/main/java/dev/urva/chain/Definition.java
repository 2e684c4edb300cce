package dev.urva.chain;

import static java.util.Objects.requireNonNull;

import dev.urva.chain.internal.Copyable;
import dev.urva.chain.internal.field.Selector;
import dev.urva.chain.internal.field.Values;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What a chain is at one moment. A change makes a new one, so a running chain never sees half of it. */
final class Definition extends Copyable {
    /** That of a check which selects no fields of its own. */
    static final Definition NONE = new Definition(List.of(), List.of());

    /** Makes the message of a field's error. */
    interface Message {
        Object of(@Nullable Object value, FieldContext field);

        static Message fixed(Object message) {
            requireNonNull(message, "message");
            return (value, field) -> message;
        }
    }

    /** A container that a chain asks for. */
    enum Shape {
        OBJECT,
        ARRAY,
        /** Any number of single values. */
        ITEMS
    }

    final List<Location> locations;
    final List<Selector> selectors;
    private final List<Selector> headerSelectors;
    List<Step> steps = List.of();
    Set<Shape> shapes = Set.of();
    Message message = Message.fixed("Invalid value");
    Duration timeLimit = Duration.ofSeconds(10);

    @Nullable
    Absence optional;

    @Nullable
    Object shownInstead = Values.MISSING;

    boolean hides;
    boolean single;
    boolean bailsRequest;
    boolean negatesNext;

    Definition(List<Location> locations, List<Selector> selectors) {
        this.locations = locations;
        this.selectors = selectors;
        this.headerSelectors = selectors.stream().map(Selector::forHeaders).toList();
    }

    Selector selectorIn(Location location, int index) {
        return selectorsIn(location).get(index);
    }

    List<Selector> selectorsIn(Location location) {
        return !locations.contains(location) ? List.of() : location == Location.HEADERS ? headerSelectors : selectors;
    }

    void add(Step step) {
        steps = Stream.concat(steps.stream(), Stream.of(step)).toList();
    }

    void expect(Shape shape) {
        shapes = Stream.concat(shapes.stream(), Stream.of(shape)).collect(Collectors.toUnmodifiableSet());
    }

    void hide(Object placeholder) {
        hides = true;
        shownInstead = placeholder;
    }
}
