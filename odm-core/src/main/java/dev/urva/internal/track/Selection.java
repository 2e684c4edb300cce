package dev.urva.internal.track;

import dev.urva.internal.plan.ArrayNode;
import dev.urva.internal.plan.MapNode;
import dev.urva.internal.plan.NoValue;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.ObjectNode;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.plan.ScalarNode;
import dev.urva.internal.text.Display;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.IntStream;
import org.bson.BsonBoolean;
import org.bson.BsonDocument;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/** Marks what a projection left out of a loaded document, so that it is not validated, and refuses the edits that would erase it. */
public final class Selection {
    private enum Leaf {
        NONE,
        FIELD,
        SOME_ELEMENTS
    }

    private final Map<String, Selection> children = new HashMap<>();
    private final boolean inclusive;
    private Leaf leaf = Leaf.NONE;

    private Selection(boolean inclusive) {
        this.inclusive = inclusive;
    }

    public static Selection of(BsonDocument projection) {
        Selection top = new Selection(isInclusive(projection));
        projection.forEach((path, value) -> {
            if (path.equals(Plan.ID) && isExclusion(value) == top.inclusive) {
                return;
            }
            boolean positional = path.endsWith(".$");
            Selection node = top;
            for (String segment : Paths.split(positional ? path.substring(0, path.length() - 2) : path)) {
                node = node.children.computeIfAbsent(segment, unused -> new Selection(top.inclusive));
            }
            node.leaf = positional || value.isDocument() ? Leaf.SOME_ELEMENTS : Leaf.FIELD;
        });
        return top;
    }

    /** Whether the projection names what to keep, not what to leave out. */
    public static boolean isInclusive(BsonDocument projection) {
        return projection.entrySet().stream().anyMatch(entry -> {
            BsonValue value = entry.getValue();
            if (value instanceof BsonDocument operator) {
                return !operator.containsKey("$slice") && !operator.containsKey("$meta");
            }
            return !isExclusion(value) && (!entry.getKey().equals(Plan.ID) || projection.size() == 1);
        });
    }

    public static boolean isExclusion(BsonValue value) {
        return value.equals(BsonBoolean.FALSE)
                || (value.isNumber() && value.asNumber().doubleValue() == 0);
    }

    /** Returns a projection with dotted paths alone: the server takes {@code {a: {b: 1}}} for {@code {"a.b": 1}}. */
    public static BsonDocument dotted(BsonDocument projection) {
        BsonDocument flat = new BsonDocument();
        projection.forEach((name, value) -> {
            if (value instanceof BsonDocument inner
                    && !inner.isEmpty()
                    && !inner.getFirstKey().startsWith("$")) {
                dotted(inner).forEach((path, each) -> flat.put(Paths.join(name, path), each));
            } else {
                flat.put(name, value);
            }
        });
        return flat;
    }

    public void applyTo(@Nullable Object value) {
        if (leaf == Leaf.SOME_ELEMENTS && value instanceof TrackedList list) {
            list.partial = true;
            list.lacksElements = true;
        }
        if (leaf != Leaf.NONE) {
            return;
        }
        if (value instanceof DocImpl doc) {
            applyToFields(doc);
        } else if (value instanceof TrackedList list) {
            list.partial = true;
            list.items.forEach(this::applyTo);
        } else if (value instanceof TrackedMap map) {
            map.partial = true;
            children.forEach((key, child) -> child.applyTo(map.entries.get(key)));
        }
    }

    private void applyToFields(DocImpl doc) {
        for (int slot = 0; slot < doc.values.length; slot++) {
            Selection child = children.get(doc.plan.names[slot]);
            boolean leftOut = inclusive ? child == null : child != null && child.leaf == Leaf.FIELD;
            boolean unmatched = child != null
                    && child.leaf == Leaf.SOME_ELEMENTS
                    && doc.stored()[slot] instanceof DocImpl.Defaulted;
            boolean arrived = doc.plan.nodes[slot] instanceof ScalarNode
                    && doc.values[slot] != NoValue.ABSENT
                    && doc.stored()[slot] == doc.values[slot];
            if ((leftOut && !arrived) || unmatched) {
                doc.putStored(slot, NoValue.NOT_LOADED);
            } else if (child != null) {
                child.applyTo(doc.values[slot]);
            }
        }
        applyTo(doc.extras);
    }

    /** Returns a stand-in for a container that was not loaded, through which single members can be changed. */
    static Object unloaded(Node node) {
        if (node instanceof ArrayNode array) {
            TrackedList list = new TrackedList(array, new ArrayList<>());
            list.partial = true;
            list.lacksElements = true;
            return list;
        }
        if (node instanceof ObjectNode object) {
            @Nullable Object[] values = object.plan().blankValues();
            Arrays.fill(values, NoValue.NOT_LOADED);
            return new DocImpl(object.plan(), values, null, false);
        }
        if (node instanceof ScalarNode) {
            return NoValue.NOT_LOADED;
        }
        TrackedMap map = new TrackedMap(
                node instanceof MapNode declared ? declared : DocBinding.MIXED.asMap, new LinkedHashMap<>());
        map.partial = true;
        return map;
    }

    public static boolean isWhole(Container container) {
        return Container.allIn(container).stream()
                .noneMatch(each -> Node.isPartial(each)
                        || (each instanceof DocImpl doc
                                && Arrays.asList(doc.values).contains(NoValue.NOT_LOADED)));
    }

    /** Returns the refusal for a subdocument that was given another id in place, or null. */
    static @Nullable RuntimeException ofRenamed(DocImpl doc, String path) {
        return SubdocumentReplacement.hasNewId(doc) && !Selection.isWhole(doc)
                ? new IllegalStateException(
                        "Path `" + Display.line(path)
                                + "` was loaded only in part, and another id would hand the rest to someone else; load all of it, or set the whole subdocument")
                : null;
    }

    /** Throws if a value holds a subdocument that has moved there from elsewhere in its document, without what was not loaded. */
    static void requireMovedWhole(@Nullable Object value, String path) {
        if (Container.objectsIn(value).anyMatch(doc -> doc.isNew && hasLeftSomethingBehind(doc))) {
            throw new IllegalStateException("The subdocument that has moved to `" + Display.line(path)
                    + "` was loaded only in part, so the move would erase the rest; load all of it, or use updateOne");
        }
    }

    private static boolean hasLeftSomethingBehind(DocImpl copy) {
        DocImpl source = copy;
        while (source != null && source.isNew) {
            source = source.original == null ? null : source.original.get();
        }
        if (source == null || PopulatedTargets.top(source) != PopulatedTargets.top(copy)) {
            return false;
        }
        @Nullable Object[] before = source.values;
        return IntStream.range(0, before.length)
                        .anyMatch(slot -> before[slot] == NoValue.NOT_LOADED && copy.values[slot] == NoValue.ABSENT)
                && Container.objectsIn(PopulatedTargets.top(copy)).noneMatch(source::isSameAs);
    }
}
