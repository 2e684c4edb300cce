package dev.urva.mongo.internal.filter;

import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.plan.ScalarNode;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.bson.BsonBinary;
import org.bson.BsonBoolean;
import org.bson.BsonDateTime;
import org.bson.BsonDocument;
import org.bson.BsonDouble;
import org.bson.BsonMaxKey;
import org.bson.BsonNull;
import org.bson.BsonObjectId;
import org.bson.BsonString;
import org.bson.BsonValue;
import org.bson.types.ObjectId;

/**
 * Lets an index on whole objects serve a comparison of their fields. The server orders objects by the type, the name and the value of their
 * first field, then of the next. So those that begin with a wrong value lie together, and the ranges between them hold all that may match.
 */
final class ObjectRanges {
    /** The least value of each type, in the server's order of types. */
    private static final List<BsonValue> LEAST = List.of(
            new BsonDouble(Double.NaN),
            new BsonString(""),
            new BsonBinary(new byte[0]),
            new BsonObjectId(new ObjectId(new byte[12])),
            BsonBoolean.FALSE,
            new BsonDateTime(Long.MIN_VALUE));

    /** Each further field makes the ranges narrower, and the planner's work greater. */
    private static final int LEADING_FIELDS = 3;

    private static final int FEW_VALUES = 20;

    /** A field by which objects can be ruled out. */
    private record Field(String name, Node node, int type) {}

    private final List<BsonDocument> ranges = new ArrayList<>();

    private ObjectRanges() {}

    /** Returns pairs of operators, of which each stored object that loads as one of these meets one. */
    static List<BsonDocument> around(Plan plan, List<BsonDocument> objects) {
        List<Field> fields = plan.spec.paths.entrySet().stream()
                .flatMap(path -> fieldOf(path.getKey(), path.getValue()).stream())
                .limit(2L * LEADING_FIELDS)
                .toList();
        ObjectRanges found = new ObjectRanges();
        found.add(new BsonDocument(), fields, objects);
        return found.ranges;
    }

    private static Optional<Field> fieldOf(String name, Node node) {
        if (!(node instanceof ScalarNode scalar) || scalar.type().stored() == null || node.declared.hidden) {
            return Optional.empty();
        }
        int type = switch (scalar.type().stored()) {
            case NUMBER, INT32, INT64, DOUBLE, DECIMAL -> 0;
            case STRING -> 1;
            case UUID, BINARY -> 2;
            case OBJECT_ID -> 3;
            case BOOLEAN -> 4;
            case DATE -> 5;
        };
        return Optional.of(new Field(name, node, type));
    }

    /** Adds the ranges for those objects which may be stored with some fields at their start. */
    private void add(BsonDocument start, List<Field> fields, List<BsonDocument> objects) {
        Field leading = fields.stream()
                .filter(field -> !byValueOf(field, objects).isEmpty())
                .findFirst()
                .orElse(null);
        BsonDocument from = start;
        for (Field field : fields.stream()
                .sorted(Comparator.comparing(Field::type).thenComparing(Field::name, ConstantMatch::compare))
                .toList()) {
            BsonValue least = LEAST.get(field.type());
            range(from, start.clone().append(field.name(), least));
            Map<BsonValue, List<BsonDocument>> byValue = byValueOf(field, objects);
            // A value that tells few of the objects apart is likely to tell few stored ones apart.
            boolean goesOn = field.equals(leading) && start.size() + 1 < LEADING_FIELDS && byValue.size() <= FEW_VALUES;
            List<Field> later = goesOn ? fields.subList(fields.indexOf(field) + 1, fields.size()) : List.of();
            byValue.forEach((value, having) -> add(start.clone().append(field.name(), value), later, having));
            from = start.clone().append(field.name() + '\1', least);
        }
        range(from, start.clone().append("", new BsonMaxKey()));
    }

    private static Map<BsonValue, List<BsonDocument>> byValueOf(Field field, List<BsonDocument> objects) {
        Map<BsonValue, List<BsonDocument>> byValue = new LinkedHashMap<>();
        for (BsonDocument object : objects) {
            BsonValue value = object.get(field.name(), BsonNull.VALUE);
            for (BsonValue form : value.isNull() ? List.<BsonValue>of() : ValueForms.of(field.node(), value)) {
                byValue.computeIfAbsent(form, unused -> new ArrayList<>()).add(object);
            }
        }
        return byValue;
    }

    private void range(BsonDocument from, BsonDocument below) {
        ranges.add(new BsonDocument("$gte", from).append("$lt", below));
    }
}
