package dev.urva.mongo.internal.update;

import dev.urva.internal.path.SubtypeChoices;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.text.Display;
import dev.urva.mongo.internal.filter.Clauses;
import dev.urva.mongo.internal.filter.StoredFormsFilter;
import dev.urva.mongo.internal.names.PathNames;
import dev.urva.mongo.internal.query.CastReport;
import dev.urva.mongo.internal.query.FilterCaster;
import dev.urva.mongo.internal.write.Effect;
import java.util.ArrayList;
import java.util.List;
import org.bson.BsonDocument;

/** Casts the array filters of a cast update. */
record ArrayFilters(Plan plan, SubtypeChoices choices, BsonDocument update, CastReport report) {
    BsonDocument cast(BsonDocument given) {
        List<String> identifiers = new ArrayList<>();
        BsonDocument named = new PathNames(key -> {
                    String identifier = Paths.split(key)[0];
                    String element = pathOfIdentifier(identifier);
                    identifiers.add(identifier);
                    return identifier + plan.storedPath(pathOfIdentifier(key)).substring(element.length());
                })
                .filter(given);
        BsonDocument cast =
                new FilterCaster(plan, report, choices).filter(named, this::pathOfIdentifier, FilterCaster.IGNORED);
        return identifiers.isEmpty() || report.hasFailures()
                ? cast
                : new StoredFormsFilter(plan).filter(cast, pathOfIdentifier(identifiers.get(0)), identifiers.get(0));
    }

    /** Turns {@code e.qty} in an array filter into the path that {@code $[e]} stands for. */
    private String pathOfIdentifier(String key) {
        int dot = key.indexOf('.');
        String marker = ".$[" + (dot < 0 ? key : key.substring(0, dot)) + "]";
        return Effect.of(update).stream()
                .map(Effect::path)
                .filter(path -> path.contains(marker))
                .findFirst()
                .map(path ->
                        path.substring(0, path.indexOf(marker) + marker.length()) + (dot < 0 ? "" : key.substring(dot)))
                .orElseThrow(() -> new IllegalArgumentException(
                        "No path of the schema in the update uses the array filter `" + Display.line(key) + "`"));
    }

    /** Returns the array filters that some path of an update uses. */
    static List<BsonDocument> usedBy(BsonDocument update, List<BsonDocument> filters) {
        return filters.stream()
                .filter(filter -> Clauses.pathsIn(filter)
                        .map(path -> ".$[" + Paths.split(path)[0] + "]")
                        .allMatch(operator -> Effect.of(update).stream()
                                .anyMatch(effect -> effect.path().contains(operator))))
                .toList();
    }
}
