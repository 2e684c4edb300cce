package dev.urva.mongo.internal.index;

import com.mongodb.MongoServerException;
import dev.urva.internal.plan.Blueprint;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.Nodes;
import dev.urva.internal.plan.ObjectNode;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.plan.ScalarNode;
import dev.urva.internal.text.Display;
import dev.urva.mongo.internal.filter.Clauses;
import java.util.List;
import org.bson.BsonBoolean;
import org.bson.BsonDocument;
import org.bson.BsonInt32;
import org.bson.BsonString;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/**
 * Makes a unique index on an embedded object go by its value. The server compares objects with their order, nulls and unmapped fields, so
 * a second index holds the object's own fields. The declared one stays, as it serves queries and judges where the object is absent.
 */
final class UniqueByValue {
    static final String SUFFIX = "_by_value";
    private static final int MAX_KEYS = 32;

    private UniqueByValue() {}

    static boolean is(BsonDocument index) {
        return DeclaredIndexes.nameOf(index).endsWith(SUFFIX);
    }

    /** Returns the second index that a declared one needs, or null. Throws if there can be none. */
    static @Nullable BsonDocument beside(Plan plan, BsonDocument declared) {
        BsonDocument given = declared.getDocument(DeclaredIndexes.KEY);
        if (!ExistingIndexes.isSet(declared.get("unique"))
                || given.containsKey(Plan.ID)
                || !given.values().stream().allMatch(BsonValue::isNumber)) {
            return null;
        }
        BsonDocument keys = new BsonDocument();
        BsonDocument present = new BsonDocument();
        for (String path : given.keySet()) {
            List<Node> nodes =
                    plan.resolve(path).nodes().stream().map(Node::pastArrays).toList();
            if (!nodes.isEmpty() && nodes.stream().allMatch(ObjectNode.class::isInstance)) {
                nodes.forEach(node -> addFields(node, path, path, keys));
                present.put(path, new BsonDocument("$type", new BsonString("object")));
            } else {
                keys.put(path, new BsonInt32(1));
            }
        }
        if (present.isEmpty() || keys.isEmpty()) {
            return null;
        }
        BsonDocument index = new BsonDocument(DeclaredIndexes.KEY, keys)
                .append("name", new BsonString(DeclaredIndexes.nameOf(declared) + SUFFIX))
                .append("unique", BsonBoolean.TRUE)
                .append(
                        DeclaredIndexes.PARTIAL,
                        Clauses.both(declared.getDocument(DeclaredIndexes.PARTIAL, new BsonDocument()), present));
        return declared.containsKey("collation") ? index.append("collation", declared.get("collation")) : index;
    }

    private static void addFields(Node node, String object, String path, BsonDocument keys) {
        if (keys.size() >= MAX_KEYS || Paths.holdersOf(path).size() >= MAX_KEYS) {
            throw cannotHold(object, "it has more fields than an index can hold");
        }
        if (node instanceof ScalarNode) {
            keys.put(path, new BsonInt32(1));
            return;
        }
        if (!(node instanceof ObjectNode)
                || Nodes.plansOf(node).anyMatch(each -> each.spec.unknown == Blueprint.Unknown.KEEP)) {
            throw cannotHold(object, "`" + Display.line(path) + "` is no single value");
        }
        Nodes.plansOf(node)
                .forEach(plan -> plan.spec.paths.forEach((name, field) -> {
                    addFields(field, object, Paths.join(path, name), keys);
                    if (field.declared.hasForeignName) {
                        addFields(field, object, Paths.join(path, Plan.ID), keys);
                    }
                }));
    }

    private static IllegalArgumentException cannotHold(String object, String cause) {
        return new IllegalArgumentException("Path `" + Display.line(object) + "` cannot be unique by its value, as "
                + cause + "; declare a unique index on the fields that tell it apart,"
                + " or compare what is stored with Index.on(asStored(..)).unique()");
    }

    /**
     * Builds one, in place of the one for an earlier form of the class. A collection that has done without it may hold twins, or have a
     * user who builds no indexes, and its program must still run.
     */
    static void build(Catalog catalog, BsonDocument wanted) {
        String name = DeclaredIndexes.nameOf(wanted);
        try {
            ExistingIndexes existing = catalog.list();
            if (!existing.anyDoesTheJob(wanted)) {
                List<BsonDocument> outdated = existing.all().stream()
                        .filter(index -> DeclaredIndexes.nameOf(index).equals(name))
                        .toList();
                new IndexSwap(catalog, existing, wanted, outdated).run();
            }
        } catch (MongoServerException | Catalog.Forbidden e) {
            // The server's message quotes the duplicate values.
            Catalog.LOG.warn(
                    "Index `{}` of `{}` could not be built ({}), so equal objects count as duplicates only if they are stored alike;"
                            + " remove the twins or grant the right, and call init()",
                    Display.line(name),
                    catalog.collection(),
                    e instanceof MongoServerException server ? "error " + server.getCode() : "no right");
        }
    }
}
