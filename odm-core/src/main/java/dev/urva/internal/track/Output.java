package dev.urva.internal.track;

import static java.util.Objects.requireNonNull;

import dev.urva.document.Doc;
import dev.urva.internal.plan.Gap;
import dev.urva.internal.plan.Miscast;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.Slots;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.text.Display;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.bson.BsonDocument;
import org.bson.BsonNull;
import org.bson.BsonString;
import org.bson.BsonValue;
import org.bson.types.Binary;
import org.jspecify.annotations.Nullable;

/** Copies documents into plain maps and JSON. */
public final class Output {
    private final boolean virtuals;
    private final boolean redacting;
    private boolean hiding;

    /** Populated references can lead back to a document that is being copied. */
    private final Set<TrackedObject> open = new HashSet<>();

    private Output(boolean virtuals, boolean redacting) {
        this.virtuals = virtuals;
        this.redacting = redacting;
    }

    static Map<String, @Nullable Object> toMap(TrackedObject doc, boolean virtuals) {
        return new Output(virtuals, false).fields(doc);
    }

    /** Copies a document without its hidden paths, whether or not they were loaded. */
    public static Map<String, @Nullable Object> shown(Doc doc) {
        Output output = new Output(false, false);
        output.hiding = true;
        return output.fields((TrackedObject) doc);
    }

    static @Nullable Object redacted(Container container) {
        return new Output(false, true).copy(container);
    }

    private Map<String, @Nullable Object> fields(TrackedObject doc) {
        open.add(doc);
        Map<String, @Nullable Object> map = new LinkedHashMap<>();
        for (int slot = 0; slot < doc.values.length; slot++) {
            Object value = Miscast.visible(doc.values[slot]);
            if (!(value instanceof Gap) && !Slots.isVacant(value) && !(hiding && isHidden(doc.plan.nodes[slot]))) {
                map.put(doc.plan.names[slot], member(doc, doc.plan.nodes[slot], value));
            }
        }
        if (doc.extras != null) {
            doc.extras.forEach((key, value) -> map.put(key, copy(value)));
        }
        if (virtuals) {
            doc.plan.spec.virtuals.forEach(
                    (name, virtual) -> map.put(name, copy(virtual.getter().apply(doc))));
        }
        open.remove(doc);
        return map;
    }

    private static boolean isHidden(Node node) {
        return Concealment.hides(node) || Concealment.hides(node.innermost());
    }

    private @Nullable Object member(Container container, Node node, @Nullable Object held) {
        return redacting && node.declared.sensitive ? Display.REDACTED : copy(container.expose(node, held));
    }

    private @Nullable Object copy(@Nullable Object value) {
        if (value instanceof TrackedObject doc) {
            return open.contains(doc) ? doc.id() : fields(doc);
        }
        if (value instanceof TrackedList list) {
            List<@Nullable Object> items = new ArrayList<>(list.items);
            items.replaceAll(item -> member(list, list.node.element(), item));
            return items;
        }
        if (value instanceof TrackedMap tracked) {
            Map<String, @Nullable Object> map = new LinkedHashMap<>();
            for (String key : tracked.keySet()) {
                map.put(key, member(tracked, tracked.node.entry(), tracked.raw(key)));
            }
            return map;
        }
        return value;
    }

    static String toJson(Map<String, @Nullable Object> map) {
        return json(map).asDocument().toJson();
    }

    private static BsonValue json(@Nullable Object value) {
        if (value instanceof Map<?, ?> map) {
            BsonDocument object = new BsonDocument();
            map.forEach((key, member) -> object.put(String.valueOf(key), json(member)));
            return object;
        }
        if (value instanceof Collection<?> items) {
            return Bsons.map(items, Output::json);
        }
        if (value instanceof Binary binary) {
            return new BsonString(Base64.getEncoder().encodeToString(binary.getData()));
        }
        if (value instanceof Double number && !Double.isFinite(number)) {
            return BsonNull.VALUE;
        }
        boolean isJsonType = value == null
                || value instanceof Integer
                || value instanceof Long
                || value instanceof Double
                || value instanceof Boolean
                || value instanceof BsonValue;
        return isJsonType ? requireNonNull(Bsons.wrap(value)) : new BsonString(String.valueOf(value));
    }
}
