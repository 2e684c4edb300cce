package dev.urva.mongo.internal.save;

import static java.util.Objects.requireNonNull;

import dev.urva.internal.plan.Paths;
import dev.urva.internal.scalar.Bsons;
import dev.urva.mongo.internal.filter.Clauses;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonInt32;
import org.bson.BsonString;
import org.bson.BsonValue;

/**
 * Makes a save's conditions compare text exactly. Under a collation {@code $eq} may take {@code Owl} for {@code owl}, which a
 * {@code $jsonSchema} never does. The command keeps its collation, so that an id of text is still found by its index.
 */
final class ExactText {
    /** A schema nests twice as deep as its path, so a deeper path is held by the value around it. */
    private static final int DEPTH = 32;

    private ExactText() {}

    /** Each {@code $eq} among the conditions must ask for what {@code base} holds at its path. */
    static BsonDocument in(BsonDocument conditions, BsonDocument base) {
        BsonDocument schema = new BsonDocument();
        BsonArray all = new BsonArray();
        for (BsonDocument clause : Clauses.of(conditions).toList()) {
            String path = clause.getFirstKey();
            if (clause.get(path) instanceof BsonDocument condition
                    && condition.containsKey("$eq")
                    && Bsons.holdsText(condition)) {
                add(schema, base, Paths.split(path));
            } else {
                all.add(clause);
            }
        }
        if (schema.isEmpty()) {
            return conditions;
        }
        BsonDocument exact = new BsonDocument("$jsonSchema", schema);
        return all.isEmpty() ? exact : exact.append("$and", all);
    }

    private static void add(BsonDocument root, BsonDocument base, String[] segments) {
        BsonDocument schema = root;
        BsonValue value = base;
        for (int i = 0; i < Math.min(segments.length, DEPTH); i++) {
            schema.put("type", new BsonString(value.isArray() ? "array" : "object"));
            if (value instanceof BsonArray elements) {
                int index = Paths.index(segments[i]);
                BsonArray items = listIn(schema, "items");
                while (items.size() <= index) {
                    items.add(new BsonDocument());
                }
                schema.put("minItems", new BsonInt32(items.size()));
                schema = items.get(index).asDocument();
                value = elements.get(index);
            } else {
                BsonDocument properties = Bsons.open(schema, "properties");
                if (!properties.containsKey(segments[i])) {
                    listIn(schema, "required").add(new BsonString(segments[i]));
                }
                schema = Bsons.open(properties, segments[i]);
                value = requireNonNull(Bsons.child(value, segments[i]));
            }
        }
        schema.put("enum", Bsons.array(value));
    }

    private static BsonArray listIn(BsonDocument schema, String keyword) {
        return schema.computeIfAbsent(keyword, unused -> new BsonArray()).asArray();
    }
}
