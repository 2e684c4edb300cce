package dev.urva.internal.change;

import dev.urva.internal.identity.Member;
import dev.urva.internal.plan.MapNode;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.ObjectNode;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiPredicate;
import java.util.function.Predicate;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonString;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/**
 * Something on the way to a path that must still be so, for the path to mean what it meant when the document was read.
 *
 * @param condition the filter on {@code path} under which it certainly holds
 * @param test whether it holds for a newer value at {@code path}, which it may do though the filter fails
 */
record PathCondition(String path, BsonValue condition, BiPredicate<@Nullable BsonValue, LoadExtent> test) {
    boolean holdsIn(BsonDocument current, LoadExtent extent) {
        return test.test(Bsons.at(current, path), extent);
    }

    /** Lists the conditions of a path in the document as it was read. */
    static List<PathCondition> of(Plan plan, BsonDocument seen, String path) {
        if (path.indexOf('.') < 0) {
            return List.of();
        }
        List<PathCondition> conditions = new ArrayList<>();
        String[] segments = Paths.split(path);
        BsonValue value = seen;
        String prefix = "";
        for (int i = 0; i < segments.length - 1 && value != null; i++) {
            value = Bsons.child(value, segments[i]);
            prefix = Paths.join(prefix, segments[i]);
            PathCondition condition = value instanceof BsonArray array
                    ? ofElement(prefix, array, segments[i + 1])
                    : value instanceof BsonDocument object
                            ? ofObject(plan.resolve(prefix).node(), prefix, object)
                            : null;
            if (condition != null) {
                conditions.add(condition);
            }
        }
        return conditions;
    }

    private static PathCondition ofElement(String path, BsonArray array, String position) {
        BsonValue element = Bsons.child(array, position);
        BsonValue id = Member.idOf(element);
        if (id != null && count(array, other -> id.equals(Member.idOf(other))) == 1) {
            return sameId(path + "." + position + "." + Member.idNameOf(element), id);
        }
        int index = Paths.index(position);
        return new PathCondition(
                path,
                new BsonDocument("$eq", array),
                (now, extent) -> now instanceof BsonArray elements && isInPlace(index, array, elements, extent));
    }

    /** Whether an element that has no id of its own is still at its position. */
    private static boolean isInPlace(int index, BsonArray array, BsonArray now, LoadExtent extent) {
        if (index < 0 || index >= Math.min(array.size(), now.size())) {
            return false;
        }
        BsonValue element = array.get(index);
        return extent.isStartOf(array, now)
                || (extent.agrees(element, now.get(index))
                        && count(array, element::equals) == 1
                        && count(now, other -> extent.agrees(element, other)) == 1);
    }

    private static long count(BsonArray array, Predicate<BsonValue> wanted) {
        return array.stream().filter(wanted).count();
    }

    private static @Nullable PathCondition ofObject(@Nullable Node node, String path, BsonDocument object) {
        BsonValue id = node instanceof MapNode ? null : Member.idOf(object);
        if (id != null) {
            return sameId(path + "." + Member.idNameOf(object), id);
        }
        // Setting one field of a subdocument that is gone would store a fragment of it.
        BsonDocument isObject = new BsonDocument("$type", new BsonString("object"));
        return node instanceof ObjectNode declared && !declared.isNested()
                ? new PathCondition(path, isObject, (now, extent) -> now instanceof BsonDocument)
                : null;
    }

    private static PathCondition sameId(String path, BsonValue id) {
        return new PathCondition(path, new BsonDocument("$eq", id), (now, extent) -> extent.agrees(id, now));
    }
}
