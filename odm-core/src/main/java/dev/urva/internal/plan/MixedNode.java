package dev.urva.internal.plan;

import static java.util.Objects.requireNonNull;

import dev.urva.document.Doc;
import dev.urva.internal.scalar.Basic;
import java.time.Instant;
import java.util.Date;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A path that holds any BSON value. Its objects and arrays are maps and arrays of Mixed. */
public final class MixedNode extends Node {
    private static final String INNER = "inside Mixed";

    /** The node of a Mixed value that has no rules, and holds Java's own lists and maps. */
    public static final MixedNode PLAIN = new MixedNode(
            ArrayNode.Shape.of(List.class, items -> items),
            MapNode.Shape.of(
                    Map.class, new ScalarNode(new Declaration(), INNER, Basic.STRING), false, LinkedHashMap::new));

    public final ArrayNode asArray;
    public final MapNode asMap;
    private boolean holdsDates;

    /** Makes the node of the values inside a Mixed path. */
    public MixedNode(ArrayNode.Shape arrays, MapNode.Shape maps) {
        super(new Declaration(), INNER, "Mixed", Object.class);
        asArray = new ArrayNode(declared, this, arrays);
        asMap = new MapNode(declared, this, maps);
    }

    public MixedNode(Declaration declared, MixedNode inner) {
        super(declared, "Mixed", "Mixed", Object.class);
        asArray = inner.asArray;
        asMap = inner.asMap;
        holdsDates = inner.holdsDates;
    }

    /** Makes the node of Mixed values whose points in time are {@link Date}s, as the driver gives them. */
    public static MixedNode withDates(Supplier<Map<Object, @Nullable Object>> maps) {
        MixedNode node = new MixedNode(
                PLAIN.asArray.shape, MapNode.Shape.of(Map.class, requireNonNull(PLAIN.asMap.key()), false, maps));
        node.holdsDates = true;
        return node;
    }

    /** Returns a single value in the type that this node holds it in. */
    public @Nullable Object held(@Nullable Object single) {
        return holdsDates && single instanceof Instant time ? Date.from(time) : single;
    }

    /** Returns the node that walks this value, or null for a scalar. */
    public @Nullable Node containerOf(Object value) {
        if (value instanceof Map || value instanceof Doc) {
            return asMap;
        }
        return ArrayNode.isSequence(value) ? asArray : null;
    }
}
