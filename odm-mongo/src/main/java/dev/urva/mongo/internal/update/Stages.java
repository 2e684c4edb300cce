package dev.urva.mongo.internal.update;

import dev.urva.internal.change.Immutables;
import dev.urva.internal.path.StoredPaths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.plan.Target;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.track.Selection;
import dev.urva.mongo.internal.filter.Clauses;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.bson.BsonArray;
import org.bson.BsonBoolean;
import org.bson.BsonDocument;
import org.bson.BsonNull;
import org.bson.BsonString;
import org.bson.BsonValue;

/** Reads the stages of a pipeline update for what they may do to the version and to immutable paths. */
final class Stages {
    private final Plan plan;
    private final BsonArray kept = new BsonArray();
    private boolean makesNewDocument;
    private boolean namesImmutables;

    /** Throws if a stage writes the version. */
    Stages(Plan plan, List<BsonDocument> given) {
        this.plan = plan;
        given.forEach(stage -> kept.add(read(stage)));
    }

    /** The stages to send, in which a version outlives the making of a new document. */
    BsonArray toSend() {
        return kept;
    }

    boolean makesNewDocument() {
        return makesNewDocument;
    }

    boolean mayChangeImmutables() {
        return namesImmutables || (makesNewDocument && Immutables.lieIn(plan));
    }

    private BsonDocument read(BsonDocument stage) {
        String name = stage.isEmpty() ? "" : stage.getFirstKey();
        BsonValue body = stage.get(name, BsonNull.VALUE);
        if (name.equals("$unset")) {
            (body instanceof BsonArray paths ? paths : List.of(body))
                    .stream()
                            .filter(BsonValue::isString)
                            .forEach(path -> writes(path.asString().getValue()));
        } else if (name.equals("$replaceWith")) {
            return replacing(stage, body);
        } else if (body instanceof BsonDocument fields) {
            if (name.equals("$replaceRoot")) {
                return replacing(stage, fields.get("newRoot", BsonNull.VALUE));
            }
            if (name.equals("$project")) {
                return projecting(stage, fields);
            }
            leavesOf(fields).keySet().forEach(this::writes);
        }
        return stage;
    }

    private BsonDocument replacing(BsonDocument stage, BsonValue root) {
        makesNewDocument = true;
        String version = plan.spec.versionKey;
        return !plan.spec.optimisticConcurrency
                ? stage
                : new BsonDocument(
                        "$replaceWith",
                        Bsons.call("$mergeObjects", root, new BsonDocument(version, new BsonString("$" + version))));
    }

    private BsonDocument projecting(BsonDocument stage, BsonDocument fields) {
        Map<String, BsonValue> leaves = leavesOf(fields);
        leaves.forEach((path, value) -> {
            if (Selection.isExclusion(value) || !(value.isNumber() || value.isBoolean())) {
                writes(path);
            }
        });
        if (leaves.values().stream().allMatch(Selection::isExclusion)) {
            return stage;
        }
        makesNewDocument = true;
        return plan.spec.optimisticConcurrency
                ? new BsonDocument("$project", Bsons.tree(fields).append(plan.spec.versionKey, BsonBoolean.TRUE))
                : stage;
    }

    /** The paths that a stage names, each with its expression. */
    private static Map<String, BsonValue> leavesOf(BsonDocument fields) {
        Map<String, BsonValue> leaves = new LinkedHashMap<>();
        fields.forEach((name, value) -> {
            if (value instanceof BsonDocument inner && !inner.isEmpty() && !Clauses.isOperators(inner)) {
                leavesOf(inner).forEach((path, leaf) -> leaves.put(name + "." + path, leaf));
            } else {
                leaves.put(name, value);
            }
        });
        return leaves;
    }

    private void writes(String path) {
        if (Versions.isVersion(plan, path)) {
            throw Versions.refusal(path);
        }
        Target target = plan.resolve(StoredPaths.today(plan, path));
        namesImmutables |= target.immutable() || target.nodes().stream().anyMatch(Immutables::lieIn);
    }
}
