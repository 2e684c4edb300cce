package dev.urva.mongo.internal.update;

import dev.urva.error.StrictModeException;
import dev.urva.internal.plan.Blueprint;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.plan.ResolvedPath;
import dev.urva.mongo.internal.filter.Clauses;
import dev.urva.mongo.internal.filter.FixedValues;
import dev.urva.mongo.internal.names.KnownPaths;
import dev.urva.mongo.internal.names.PathNames;
import java.util.Map;
import java.util.Set;
import org.bson.BsonDocument;
import org.bson.BsonValue;

/** Refuses a filter from which an upsert would take the wrong values. */
final class Upserts {
    private Upserts() {}

    /**
     * Throws if a cast filter has a path that the schema lacks, and either the schema refuses those or the upsert would store it. To drop it
     * from the filter would widen the match.
     */
    static void requireKnownPaths(Plan plan, BsonDocument filter) {
        Map<String, BsonValue> fixed = FixedValues.of(filter);
        Clauses.pathsIn(filter).filter(path -> !path.equals(Plan.ID)).forEach(path -> {
            ResolvedPath target = plan.resolve(path);
            Blueprint.Unknown mode = target.owner().spec.unknown;
            if (target.node() == null
                    && (mode == Blueprint.Unknown.THROW
                            || (mode == Blueprint.Unknown.DROP && fixed.containsKey(path)))) {
                throw unknownInFilter(path);
            }
        });
        // A loaded value may have passed with fields that the schema lacks.
        fixed.forEach(new KnownPaths(plan)::inValue);
    }

    private static StrictModeException unknownInFilter(String path) {
        return new StrictModeException(path, "is not in the schema, so an upsert cannot have it in its filter");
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
