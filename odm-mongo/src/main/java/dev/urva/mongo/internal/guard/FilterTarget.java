package dev.urva.mongo.internal.guard;

import static dev.urva.mongo.internal.settings.Setting.COLLATION;

import com.mongodb.client.model.Collation;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import dev.urva.mongo.internal.filter.FixedValues;
import dev.urva.mongo.internal.index.DeclaredIndexes;
import dev.urva.mongo.internal.index.IndexKeeper;
import dev.urva.mongo.internal.index.IndexMatch;
import dev.urva.mongo.internal.store.Store;
import dev.urva.mongo.internal.write.Write;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonNull;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/**
 * Which documents a write is for.
 *
 * @param isAnswered whether the server will say what it matched
 */
public record FilterTarget(
        BsonDocument filter,
        @Nullable Collation collation,
        boolean many,
        boolean upsert,
        boolean isAnswered,
        IndexKeeper indexes) {
    /** Filters with these cannot begin an aggregation. */
    private static final Set<String> NOT_IN_AGGREGATIONS = Set.of("$where", "$near", "$nearSphere");

    public static FilterTarget of(Store<?> store, Write write) {
        return new FilterTarget(
                write.match().cast(),
                write.settings().get(COLLATION),
                write.many(),
                write.upsert(),
                store.wire(write.settings()).isAcknowledged(),
                store.indexes);
    }

    /** Returns the one id that a filter can match, or null if it does not name one. */
    public static @Nullable BsonValue idIn(BsonDocument filter, @Nullable Collation collation) {
        BsonValue id = FixedValues.of(filter).get(Plan.ID);
        return id != null && (collation == null || !Bsons.holdsText(id)) ? id : null;
    }

    /** Whether at most one document can match, so that further conditions cannot steer the write to another. */
    boolean pinsOne() {
        if (idIn(filter, collation) != null) {
            return true;
        }
        Map<String, BsonValue> fixed = FixedValues.of(filter);
        return !fixed.isEmpty() && indexes.unique().stream().anyMatch(index -> isKey(index, fixed));
    }

    private boolean isKey(BsonDocument index, Map<String, BsonValue> fixed) {
        List<BsonValue> key = DeclaredIndexes.pathsOf(index).stream()
                .map(path -> fixed.getOrDefault(path, BsonNull.VALUE))
                .toList();
        Set<Map.Entry<String, BsonValue>> partial =
                index.getDocument("partialFilterExpression", new BsonDocument()).entrySet();
        boolean hasText = Stream.concat(key.stream(), partial.stream().map(Map.Entry::getValue))
                .anyMatch(Bsons::holdsText);
        return key.stream().noneMatch(value -> value.isNull() || value.isArray())
                && fixed.entrySet().containsAll(partial)
                && (!hasText || IndexMatch.comparesTextAs(index, collation == null ? null : collation.asDocument()));
    }

    static boolean suitsAggregation(BsonValue clause) {
        if (clause instanceof BsonDocument fields) {
            return fields.keySet().stream().noneMatch(NOT_IN_AGGREGATIONS::contains)
                    && fields.values().stream().allMatch(FilterTarget::suitsAggregation);
        }
        return !(clause instanceof BsonArray parts) || parts.stream().allMatch(FilterTarget::suitsAggregation);
    }
}
