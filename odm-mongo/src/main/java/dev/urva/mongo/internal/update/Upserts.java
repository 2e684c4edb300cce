package dev.urva.mongo.internal.update;

import dev.urva.error.StrictModeException;
import dev.urva.internal.plan.Blueprint;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.plan.ResolvedPath;
import dev.urva.mongo.internal.filter.Clauses;
import dev.urva.mongo.internal.filter.FixedValues;
import dev.urva.mongo.internal.names.KnownPaths;
import dev.urva.mongo.internal.names.PathNames;
import java.util.Set;
import java.util.stream.Collectors;
import org.bson.BsonDocument;

/** Refuses a filter from which an upsert would take the wrong values. */
final class Upserts {
    private Upserts() {}

    /** Throws if an upsert would store what a filter may ask for, but the schema lacks: a former name, or a loaded value's unmapped field. */
    static void requireKnownPaths(Plan plan, BsonDocument filter) {
        Set<String> named = Clauses.pathsIn(filter).collect(Collectors.toSet());
        FixedValues.of(filter).forEach((path, value) -> {
            ResolvedPath target = plan.resolve(path);
            if (target.node() == null
                    && named.contains(path)
                    && !path.equals(Plan.ID)
                    && target.owner().spec.unknown != Blueprint.Unknown.KEEP) {
                throw new StrictModeException(path, "is not in the schema, so an upsert cannot have it in its filter");
            }
            new KnownPaths(plan).inValue(path, value);
        });
    }

    /** Throws if a filter fixes a value that each subtype casts otherwise, so that the insert would go without it. */
    static void requireSeedsKept(Plan plan, BsonDocument given, BsonDocument cast) {
        if (!plan.summary().hasSubtypes && plan.spec.discriminatorValue == null) {
            return;
        }
        Set<String> kept = FixedValues.of(cast).keySet();
        for (String path : FixedValues.of(PathNames.of(plan).filter(given)).keySet()) {
            if (!kept.contains(path)) {
                throw new StrictModeException(
                        path,
                        "depends on the subtype, which is not known here, so an upsert cannot take it from its filter; name the subtype there");
            }
        }
    }
}
