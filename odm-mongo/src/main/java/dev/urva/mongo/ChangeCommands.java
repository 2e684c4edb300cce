package dev.urva.mongo;

import static java.util.Objects.requireNonNull;

import dev.urva.internal.engine.Changes;
import dev.urva.internal.engine.Plan;
import dev.urva.internal.scalar.Bsons;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.function.Predicate;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonInt32;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/** A document's changes in the server's terms. */
final class ChangeCommands {
    private ChangeCommands() {}

    static BsonDocument updateOf(Changes changes) {
        BsonDocument update = new BsonDocument();
        for (Changes.Change change : changes.all()) {
            BsonValue operand = switch (change.operator()) {
                case SET -> change.node().toBson(change.value());
                case UNSET -> new BsonInt32(1);
                case PUSH -> new BsonDocument("$each", change.node().toBson(change.value()));
                case PULL -> new BsonDocument(Plan.ID, new BsonDocument("$in", ids(change)));
            };
            update.computeIfAbsent(
                            "$" + change.operator().name().toLowerCase(Locale.ROOT), unused -> new BsonDocument())
                    .asDocument()
                    .put(change.path(), operand);
        }
        return update;
    }

    private static BsonArray ids(Changes.Change pull) {
        return new BsonArray(((List<?>) requireNonNull(pull.value()))
                .stream().map(Bsons::wrap).toList());
    }

    /** Returns a test for whether a stored document shows the changes. It is made now, as the document may be edited later. */
    static Predicate<BsonDocument> evidenceOf(Changes changes) {
        List<Predicate<BsonDocument>> appends = new ArrayList<>();
        List<Predicate<BsonDocument>> others = new ArrayList<>();
        for (Changes.Change change : changes.all()) {
            Predicate<@Nullable BsonValue> shows = evidenceOf(change);
            (change.operator() == Changes.Operator.PUSH && !change.isDefault() ? appends : others)
                    .add(stored -> shows.test(Bsons.at(stored, change.path())));
        }
        // A later writer may overwrite what was set. Setting it again is harmless, but pushing again is not.
        List<Predicate<BsonDocument>> decisive = appends.isEmpty() ? others : appends;
        return stored -> decisive.stream().allMatch(test -> test.test(stored));
    }

    private static Predicate<@Nullable BsonValue> evidenceOf(Changes.Change change) {
        return switch (change.operator()) {
            case SET -> Predicate.isEqual(change.node().toBson(change.value()));
            case UNSET -> Predicate.isEqual(null);
            case PULL -> lacksAll(ids(change));
            case PUSH ->
                showsPush(
                        change.node().toBson(change.before()).asArray(),
                        change.node().toBson(change.value()).asArray());
        };
    }

    private static Predicate<@Nullable BsonValue> lacksAll(BsonArray ids) {
        return stored -> stored instanceof BsonArray items
                && items.stream()
                        .noneMatch(item -> item.isDocument()
                                && ids.contains(item.asDocument().get(Plan.ID)));
    }

    private static Predicate<@Nullable BsonValue> showsPush(BsonArray before, BsonArray pushed) {
        if (pushed.isEmpty()) {
            return Objects::nonNull;
        }
        BsonValue first = pushed.get(0);
        int expected = Collections.frequency(before, first) + Collections.frequency(pushed, first);
        return stored -> stored instanceof BsonArray items && Collections.frequency(items, first) >= expected;
    }
}
