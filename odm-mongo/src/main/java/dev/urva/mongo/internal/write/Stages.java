package dev.urva.mongo.internal.write;

import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.track.Selection;
import dev.urva.mongo.internal.names.PipelineNames;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.bson.BsonArray;
import org.bson.BsonBoolean;
import org.bson.BsonDocument;
import org.bson.BsonInt32;
import org.bson.BsonNull;
import org.bson.BsonString;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/** The stages of a pipeline update, with stored names, and the paths that they touch. */
public final class Stages {
    /** Knows the paths that the stages name. */
    public final PipelineNames names;

    private final List<BsonDocument> stages;

    /** The paths that a stage sets or removes by name. */
    public final Set<String> assigned = new LinkedHashSet<>();

    /** Whether a stage drops whatever it does not name. */
    public final boolean makesNewDocument;

    /** Whether a stage speaks of what is stored, and not of what a load shows. */
    public final boolean areAsStored;

    public Stages(Plan plan, List<BsonDocument> given) {
        areAsStored = given.stream().anyMatch(PipelineNames::isAsStored);
        names = new PipelineNames(plan);
        stages = names.update(given);
        makesNewDocument = stages.stream().anyMatch(stage -> newRootOf(stage) != null || isInclusion(stage));
        stages.forEach(this::read);
    }

    private void read(BsonDocument stage) {
        if (stage.containsKey("$unset")) {
            PipelineNames.pathsIn(stage.get("$unset")).forEach(assigned::add);
        } else if (newRootOf(stage) == null
                && !stage.isEmpty()
                && stage.get(stage.getFirstKey()) instanceof BsonDocument fields) {
            Selection.dotted(fields).forEach((path, value) -> {
                if (!stage.containsKey("$project")
                        || Selection.isExclusion(value)
                        || !(value.isNumber() || value.isBoolean())) {
                    assigned.add(path);
                }
            });
        }
    }

    private static @Nullable BsonValue newRootOf(BsonDocument stage) {
        return stage.get("$replaceRoot") instanceof BsonDocument arguments
                ? arguments.get("newRoot", BsonNull.VALUE)
                : stage.get("$replaceWith");
    }

    private static boolean isInclusion(BsonDocument stage) {
        return stage.get("$project") instanceof BsonDocument fields
                && !Selection.dotted(fields).values().stream().allMatch(Selection::isExclusion);
    }

    /** Returns the stages, changed so that a top-level path, if one is given, outlives the making of a new document. */
    public BsonArray keeping(@Nullable String name) {
        return Bsons.map(stages, stage -> {
            BsonValue root = newRootOf(stage);
            if (name != null && root != null) {
                return new BsonDocument(
                        "$replaceWith",
                        Bsons.call("$mergeObjects", root, new BsonDocument(name, storedOr(name, null))));
            }
            return name != null && isInclusion(stage)
                    ? new BsonDocument(
                            "$project",
                            Bsons.tree(stage.getDocument("$project")).append(name, BsonBoolean.TRUE))
                    : stage;
        });
    }

    /** Returns the expression for a path's stored value, or for another if it has none. */
    public static BsonValue storedOr(String path, @Nullable BsonValue fallback) {
        BsonString stored = new BsonString("$" + path);
        return fallback == null ? stored : Bsons.call("$ifNull", stored, Bsons.literal(fallback));
    }

    /** Returns the expression that does what {@code $inc} does. */
    public static BsonValue raised(String path, BsonValue step) {
        return Bsons.call("$add", storedOr(path, new BsonInt32(0)), step);
    }
}
