package dev.urva.internal.plan;

import dev.urva.document.Doc;
import dev.urva.internal.scalar.Basic;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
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

    /** Makes the node of the values inside a Mixed path. */
    public MixedNode(ArrayNode.Shape arrays, MapNode.Shape maps) {
        super(new Declaration(), INNER);
        asArray = new ArrayNode(declared, this, arrays);
        asMap = new MapNode(declared, this, maps);
    }

    public MixedNode(Declaration declared, MixedNode inner) {
        super(declared, "Mixed");
        asArray = inner.asArray;
        asMap = inner.asMap;
    }

    /** Returns the node that walks this value, or null for a scalar. */
    public @Nullable Node containerOf(Object value) {
        if (value instanceof Map || value instanceof Doc) {
            return asMap;
        }
        return ArrayNode.isSequence(value) ? asArray : null;
    }

    @Override
    public String label() {
        return "Mixed";
    }

    @Override
    public Class<?> valueType() {
        return Object.class;
    }

    @Override
    public boolean adjusts() {
        return true;
    }
}
