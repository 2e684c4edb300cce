package dev.urva.mongo.internal.scope;

import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import dev.urva.mongo.internal.filter.Clauses;
import dev.urva.mongo.internal.filter.FixedValues;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonNull;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/** Makes the conditions that send a command to the shards of its documents alone. They are empty if no key is declared. */
public record ShardKey(Collection<String> paths) {
    /** A path that is not stored is matched by null. */
    public BsonDocument of(BsonDocument stored) {
        return conditions(path -> Clauses.exactly(Objects.requireNonNullElse(Bsons.at(stored, path), BsonNull.VALUE)));
    }

    /** Returns the conditions for several stored documents. */
    public BsonDocument ofAll(List<? extends BsonDocument> stored) {
        return paths.isEmpty()
                ? new BsonDocument()
                : fixedBy(stored.stream().map(this::of).toList());
    }

    /** Returns as much of the key as all of the filters fix. */
    public BsonDocument fixedBy(List<BsonDocument> filters) {
        List<Map<String, BsonValue>> fixed = paths.isEmpty()
                ? List.of()
                : filters.stream().map(FixedValues::of).toList();
        return conditions(path -> {
            Set<BsonValue> values = new LinkedHashSet<>();
            fixed.forEach(each -> values.add(each.get(path)));
            if (values.contains(null)) {
                return null;
            }
            return values.size() == 1
                    ? Clauses.exactly(values.iterator().next())
                    : new BsonDocument("$in", new BsonArray(List.copyOf(values)));
        });
    }

    private BsonDocument conditions(Function<String, @Nullable BsonValue> conditionAt) {
        BsonDocument conditions = new BsonDocument();
        for (String path : paths) {
            BsonValue condition = path.equals(Plan.ID) ? null : conditionAt.apply(path);
            if (condition != null) {
                conditions.put(path, condition);
            }
        }
        return conditions;
    }
}
