package dev.urva.mongo.internal.query;

import dev.urva.error.CastError;
import dev.urva.error.StrictModeException;
import dev.urva.error.ValidationException;
import dev.urva.error.ValidationResult;
import dev.urva.internal.path.ErrorSources;
import dev.urva.internal.plan.MixedNode;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.scalar.CastException;
import dev.urva.internal.text.Display;
import dev.urva.mongo.internal.filter.Clauses;
import dev.urva.mongo.internal.filter.MappedValue;
import java.util.List;
import java.util.Set;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonString;
import org.bson.BsonValue;
import org.bson.RawBsonDocument;

/**
 * Reads and removes the marks in a rendered clause. The driver's builders pass on nothing but BSON, which no longer shows that a
 * document was a plain map or a mapped object, or which class a typed field belongs to. So rendering adds a key that says so. These
 * keys begin with NUL, which no field name can hold.
 */
public record ClauseMarks(Plan plan) {
    static final String MAP = "\0map";
    static final String MAPPED = "\0mapped";
    static final String CONSTRAINED = "\0constrained";

    /** Its value has the path of a typed field, with the name of the other class that it belongs to. */
    public static final String FOREIGN = "\0foreign";

    /** Begins the key of a clause that is as stored. Each has its own, as the builders of sorts and indexes merge their parts by key. */
    public static final String AS_STORED = "\0stored";

    private static final Set<String> OF_A_DB_REF = Set.of("$ref", "$id", "$db");

    /** What the server makes of a document, by where it stands. */
    enum Place {
        /** A filter, an update or a sort. */
        CLAUSE,
        CONDITION,
        EXPRESSION,
        /** The operand of {@code $push} or {@code $addToSet}. */
        ARRAYS,
        /** What is added to one array, where a key may be a modifier. */
        ADDED,
        VALUE;

        Place under(String key) {
            return switch (this) {
                case CLAUSE ->
                    switch (key) {
                        case "$set", "$setOnInsert" -> VALUE;
                        case "$push", "$addToSet" -> ARRAYS;
                        default -> CONDITION.under(key);
                    };
                case CONDITION -> key.equals("$expr") ? EXPRESSION : this;
                case EXPRESSION ->
                    switch (key) {
                        case "$literal" -> VALUE;
                        case "$match", "$elemMatch" -> CONDITION;
                        default -> this;
                    };
                case ARRAYS -> ADDED;
                case ADDED, VALUE -> VALUE;
            };
        }
    }

    /** Returns a rendered clause without its marks, or throws. {@code isOnModel} says whether its paths are the model's own. */
    BsonDocument resolve(BsonDocument clause, Place place, boolean isOnModel) {
        return hasMarks(clause) ? resolve(clause, place, isOnModel, "").asDocument() : clause;
    }

    private static boolean hasMarks(BsonValue value) {
        if (value instanceof BsonArray elements) {
            for (BsonValue element : elements) {
                if (hasMarks(element)) {
                    return true;
                }
            }
        } else if (value instanceof BsonDocument fields && !(value instanceof RawBsonDocument)) {
            for (var field : fields.entrySet()) {
                if (field.getKey().startsWith("\0") || hasMarks(field.getValue())) {
                    return true;
                }
            }
        }
        return false;
    }

    private BsonValue resolve(BsonValue value, Place place, boolean isOnModel, String path) {
        if (value instanceof BsonArray elements) {
            return Bsons.map(elements, element -> resolve(element, place, isOnModel, path));
        }
        if (!(value instanceof BsonDocument given)) {
            return value;
        }
        if (isOnModel && given.get(FOREIGN) instanceof BsonDocument field) {
            throw new StrictModeException(
                    field.getFirstKey(),
                    "is a field of " + field.getString(field.getFirstKey()).getValue()
                            + ", which belongs to another model; use a field of "
                            + (plan.isTyped() ? plan.valueType().getSimpleName() : "this one, by its name"));
        }
        BsonDocument plain =
                given.containsKey(MAPPED) || given instanceof MappedValue ? new MappedValue() : new BsonDocument();
        given.forEach((key, inner) -> {
            if (key.startsWith(AS_STORED)) {
                BsonDocument stored = resolve(inner, place, isOnModel, path).asDocument();
                plain.put(
                        plain.containsKey("$and") ? "$and" + plain.size() : "$and",
                        Clauses.asStored(stored).get("$and"));
            } else if (!key.equals(MAP) && !key.equals(MAPPED) && !key.equals(FOREIGN) && !key.equals(CONSTRAINED)) {
                if (place == Place.CLAUSE && (place.under(key) == Place.VALUE || place.under(key) == Place.ARRAYS)) {
                    requireCheckable(inner, "");
                }
                boolean isOperator = key.startsWith("$");
                boolean leavesModel = !isOperator || key.equals("$lookup") || key.equals("$unionWith");
                plain.put(
                        key,
                        resolve(
                                inner,
                                place.under(key),
                                isOnModel && !leavesModel,
                                isOperator ? path : Paths.join(path, key)));
            }
        });
        if ((given.containsKey(MAP) || given.containsKey(MAPPED)) && isInterpreted(plain, place)) {
            String at = path.isEmpty() ? "$" : plan.storedPath(path);
            String message = "A plain Map or an object is data, but the server would take a `$` in the one at path \""
                    + Display.of(at, 300)
                    + "\" for an operator or a path; if that is meant, write it as a Document or with the driver's builders";
            throw refusal(at, message);
        }
        return plain;
    }

    /** An {@code Object} field would hold an object as a map, where its constraints are lost. */
    private void requireCheckable(BsonValue written, String path) {
        if (written instanceof BsonArray elements) {
            elements.forEach(element -> requireCheckable(element, path));
        } else if (written instanceof BsonDocument fields) {
            if (fields.containsKey(CONSTRAINED) && !path.isEmpty()) {
                String at = plan.storedPath(path);
                if (plan.resolve(at).nodes().stream().anyMatch(node -> node.innermost() instanceof MixedNode)) {
                    throw refusal(
                            at,
                            "The constraints of an object cannot hold at path \"" + Display.of(at, 300)
                                    + "\", which takes any value; give the field that class, or set a Map");
                }
            }
            fields.forEach((key, inner) -> requireCheckable(inner, key.startsWith("$") ? path : Paths.join(path, key)));
        }
    }

    private ValidationException refusal(String path, String message) {
        CastError error = new CastError("Mixed", path, null, message, new CastException(message));
        return ErrorSources.noted(new ValidationException(ValidationResult.of(List.of(error), 0)), plan);
    }

    /** Whether the server would do more with a value than compare or store it. */
    private static boolean isInterpreted(BsonValue value, Place place) {
        if (place == Place.VALUE || place == Place.ARRAYS) {
            return false;
        }
        if (value instanceof BsonDocument fields) {
            return fields.entrySet().stream()
                    .anyMatch(field -> (field.getKey().startsWith("$") && !OF_A_DB_REF.contains(field.getKey()))
                            || (place != Place.ADDED && isInterpreted(field.getValue(), place)));
        }
        return value instanceof BsonArray elements
                ? elements.stream().anyMatch(element -> isInterpreted(element, place))
                : place == Place.EXPRESSION
                        && value instanceof BsonString text
                        && text.getValue().startsWith("$");
    }
}
