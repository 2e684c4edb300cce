package dev.urva.mongo.internal.check;

import dev.urva.internal.plan.ArrayNode;
import dev.urva.internal.plan.Blueprint;
import dev.urva.internal.plan.MapNode;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.ObjectNode;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/** Finds two kinds of fields in a stored value: those that only a save may set, and those that the schema lacks. A write may keep them, but not add them. */
final class StoredFields {
    final List<Field> rewritten = new ArrayList<>();
    final List<Field> unknown = new ArrayList<>();

    /** An array's element may move, so two fields are compared by value and by {@code owner}: the node, or the name of an unknown field. */
    record Field(String path, Object owner, BsonValue value) {}

    /** Null stands for no value. */
    StoredFields(Node node, String path, @Nullable BsonValue value) {
        collect(node, path, value);
    }

    /** Returns the path of the first of some fields that is not among the earlier ones, or null. */
    static @Nullable String firstNew(List<Field> earlier, List<Field> later) {
        Set<List<Object>> known = new HashSet<>();
        earlier.forEach(field -> known.add(List.of(field.owner, field.value)));
        return later.stream()
                .filter(field -> !known.contains(List.of(field.owner, field.value)))
                .map(Field::path)
                .findFirst()
                .orElse(null);
    }

    private void collect(Node node, String path, @Nullable BsonValue value) {
        if (value == null || value.isNull()) {
            return;
        }
        if (node.declared.rewrittenOnSave) {
            boolean isEmpty = value.equals(new BsonArray()) || value.equals(new BsonDocument());
            if (!isEmpty) {
                rewritten.add(new Field(path, node, value));
            }
        } else if (node instanceof ArrayNode array && value instanceof BsonArray elements) {
            int index = 0;
            for (BsonValue element : elements) {
                collect(array.element(), path + "." + index++, element);
            }
        } else if (node instanceof MapNode map && value instanceof BsonDocument entries) {
            entries.forEach((key, entry) -> collect(map.entry(), Paths.join(path, key), entry));
        } else if (node instanceof ObjectNode object && value instanceof BsonDocument fields) {
            Plan own = object.plan().variantOf(fields);
            fields.forEach((name, field) -> {
                int slot = Math.max(own.slotOf(name), own.slotOfOtherName(name));
                if (slot >= 0) {
                    collect(own.nodes[slot], Paths.join(path, name), field);
                } else if (refuses(object.plan(), own, name)) {
                    unknown.add(new Field(Paths.join(path, name), name, field));
                }
            });
        }
    }

    /** A schema that is lenient with unknown paths still has rules for those of its other subtypes. */
    private static boolean refuses(Plan base, Plan own, String name) {
        return !name.equals(Plan.ID)
                && !own.spec.foreignDiscriminators.contains(name)
                && own.spec.unknown != Blueprint.Unknown.KEEP
                && (own.isTyped()
                        || own.spec.unknown == Blueprint.Unknown.THROW
                        || base.spec.variants.values().stream().anyMatch(other -> other.slotOf(name) >= 0));
    }
}
