package dev.urva.chain;

import dev.urva.chain.internal.field.Selector;
import dev.urva.chain.internal.field.ShapeMismatch;
import dev.urva.chain.internal.field.Values;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The field that a custom validator, sanitizer, condition or message is asked about. */
public final class FieldContext {
    /** What a custom sanitizer returns to remove the field. */
    public static final Object MISSING = Values.MISSING;

    final Location location;
    final List<String> segments;

    /** The position of the selector that chose this field, among its chain's. */
    final int selector;

    final Definition chain;
    final boolean wasNull;

    private final Request request;

    @Nullable
    Object value;

    boolean halted;
    boolean failed;

    /** Whether a validator has been asked about it. */
    boolean judged;

    /** The container that a rule for text has met here, if any. */
    @Nullable
    ShapeMismatch mismatch;

    FieldContext(Request request, Definition chain, Location location, List<String> segments, int selector) {
        this.chain = chain;
        this.request = request;
        this.location = location;
        this.segments = segments;
        this.selector = selector;
        this.value = Values.get(request.part(location), segments);
        this.wasNull = value == null;
    }

    /** {@return the request, to read other fields} */
    public Request request() {
        return request;
    }

    /** {@return the part of the request that the field is in} */
    public Location location() {
        return location;
    }

    /** {@return the field's path, such as {@code items[0].price}} */
    public String path() {
        return Selector.print(segments);
    }

    /** {@return whether the field is not there at all, in which case its value is given as null} */
    public boolean isMissing() {
        return value == Values.MISSING;
    }

    @Nullable
    Object visibleValue() {
        return Values.visible(value);
    }

    Place identity() {
        return new Place(location, segments);
    }

    /** Whether {@code optional} has kept the chain's rules from it. */
    boolean isPassedOver() {
        return chain.optional != null && chain.optional.covers(value);
    }
}
