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
import java.util.function.Predicate;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonString;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/** Something on the way to a path that must still be so for the path to mean what it meant when the document was read. */
sealed interface PathCondition {
    String path();

    /** The condition on {@link #path} under which the anchor certainly holds. */
    BsonValue condition();

    /** Whether it holds in a newer state, which it may do though the condition fails. */
    boolean holdsIn(BsonDocument current, LoadExtent extent);

    /** Lists the anchors of a path in the document as it was read. */
    static List<PathCondition> of(Plan plan, BsonDocument seen, String path) {
        if (path.indexOf('.') < 0) {
            return List.of();
        }
        List<PathCondition> anchors = new ArrayList<>();
        String[] segments = Paths.split(path);
        BsonValue value = seen;
        String prefix = "";
        for (int i = 0; i < segments.length - 1 && value != null; i++) {
            value = Bsons.child(value, segments[i]);
            prefix = Paths.join(prefix, segments[i]);
            PathCondition anchor = value instanceof BsonArray array
                    ? ofElement(prefix, array, segments[i + 1])
                    : value instanceof BsonDocument object
                            ? ofObject(plan.resolve(prefix).node(), prefix, object)
                            : null;
            if (anchor != null) {
                anchors.add(anchor);
            }
        }
        return anchors;
    }

    private static PathCondition ofElement(String path, BsonArray array, String position) {
        BsonValue element = Bsons.child(array, position);
        BsonValue id = Member.idOf(element);
        return id != null && count(array, other -> id.equals(Member.idOf(other))) == 1
                ? new Id(path + "." + position + "." + Member.idNameOf(element), id)
                : new Position(path, array, Paths.index(position));
    }

    private static long count(BsonArray array, Predicate<BsonValue> wanted) {
        return array.stream().filter(wanted).count();
    }

    private static @Nullable PathCondition ofObject(@Nullable Node node, String path, BsonDocument object) {
        BsonValue id = node instanceof MapNode ? null : Member.idOf(object);
        if (id != null) {
            return new Id(path + "." + Member.idNameOf(object), id);
        }
        // Setting one field of a subdocument that is gone would store a fragment of it.
        return node instanceof ObjectNode declared && !declared.isNested() ? new Presence(path) : null;
    }

    /** The subdocument is still the one with this id. */
    record Id(String path, BsonValue id) implements PathCondition {
        @Override
        public BsonValue condition() {
            return new BsonDocument("$eq", id);
        }

        @Override
        public boolean holdsIn(BsonDocument current, LoadExtent extent) {
            return extent.agrees(id, Bsons.at(current, path));
        }
    }

    /** The subdocument, which has no id, is still there. */
    record Presence(String path) implements PathCondition {
        @Override
        public BsonValue condition() {
            return new BsonDocument("$type", new BsonString("object"));
        }

        @Override
        public boolean holdsIn(BsonDocument current, LoadExtent extent) {
            return Bsons.at(current, path) instanceof BsonDocument;
        }
    }

    /** The element, which has no id of its own, is still at its position. */
    record Position(String path, BsonArray array, int index) implements PathCondition {
        @Override
        public BsonValue condition() {
            return new BsonDocument("$eq", array);
        }

        @Override
        public boolean holdsIn(BsonDocument current, LoadExtent extent) {
            if (!(Bsons.at(current, path) instanceof BsonArray now)
                    || index < 0
                    || index >= Math.min(array.size(), now.size())) {
                return false;
            }
            BsonValue element = array.get(index);
            return extent.isStartOf(array, now)
                    || (extent.agrees(element, now.get(index))
                            && count(array, element::equals) == 1
                            && count(now, other -> extent.agrees(element, other)) == 1);
        }
    }
}
