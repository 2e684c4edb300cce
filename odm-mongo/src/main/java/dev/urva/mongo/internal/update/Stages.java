package dev.urva.mongo.internal.update;

import dev.urva.internal.change.Immutables;
import dev.urva.internal.plan.ArrayNode;
import dev.urva.internal.plan.Nodes;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.track.Selection;
import dev.urva.mongo.internal.query.FilterCaster;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.bson.BsonArray;
import org.bson.BsonBoolean;
import org.bson.BsonDocument;
import org.bson.BsonNull;
import org.bson.BsonString;
import org.bson.BsonValue;

/** Keeps the stages of a pipeline update from what they are seen to do to the version and to immutable paths. */
final class Stages {
    private final Plan plan;
    private final boolean checksImmutables;

    /** Under {@code enforceSchema()} the outcome shows whether an immutable value has changed, so naming one is no fault. */
    Stages(Plan plan, boolean checksImmutables) {
        this.plan = plan;
        this.checksImmutables = checksImmutables;
    }

    /** Returns the stage to send, in which a version outlives the making of a new document. */
    BsonDocument screened(BsonDocument stage) {
        String name = stage.isEmpty() ? "" : stage.getFirstKey();
        BsonValue body = stage.get(name, BsonNull.VALUE);
        if (name.equals("$unset")) {
            (body instanceof BsonArray paths ? paths : List.of(body))
                    .stream()
                            .filter(BsonValue::isString)
                            .forEach(path -> removes(path.asString().getValue()));
        } else if (name.equals("$replaceWith")) {
            return replacing(stage, body);
        } else if (body instanceof BsonDocument fields) {
            if (name.equals("$replaceRoot")) {
                return replacing(stage, fields.get("newRoot", BsonNull.VALUE));
            }
            if (name.equals("$project")) {
                return projecting(stage, fields);
            }
            leavesOf(fields).forEach(this::assigns);
        }
        return stage;
    }

    private BsonDocument replacing(BsonDocument stage, BsonValue root) {
        BsonValue given = root instanceof BsonDocument quoted ? quoted.get("$literal", root) : root;
        if (given instanceof BsonDocument fields && !FilterCaster.isOperators(fields)) {
            Map<String, BsonValue> leaves = leavesOf(fields);
            leaves.remove(plan.spec.versionKey);
            leaves.forEach(this::assigns);
            requireImmutablesAmong(leaves.keySet());
        }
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
            if (Selection.isExclusion(value)) {
                removes(path);
            } else if (!value.isNumber() && !value.isBoolean()) {
                assigns(path, value);
            }
        });
        if (leaves.values().stream().allMatch(Selection::isExclusion)) {
            return stage;
        }
        requireImmutablesAmong(leaves.keySet());
        return plan.spec.optimisticConcurrency
                ? new BsonDocument("$project", Bsons.tree(fields).append(plan.spec.versionKey, BsonBoolean.TRUE))
                : stage;
    }

    /** The paths that a stage names, each with its expression. */
    static Map<String, BsonValue> leavesOf(BsonDocument fields) {
        Map<String, BsonValue> leaves = new LinkedHashMap<>();
        fields.forEach((name, value) -> {
            if (value instanceof BsonDocument inner && !inner.isEmpty() && !FilterCaster.isOperators(inner)) {
                leavesOf(inner).forEach((path, leaf) -> leaves.put(name + "." + path, leaf));
            } else {
                leaves.put(name, value);
            }
        });
        return leaves;
    }

    private void assigns(String path, BsonValue expression) {
        BsonString itself = new BsonString("$" + path);
        boolean keeps = expression.equals(itself)
                || (expression instanceof BsonDocument call
                        && call.get("$ifNull") instanceof BsonArray choices
                        && choices.indexOf(itself) == 0);
        if (expression.equals(new BsonString("$$REMOVE"))) {
            removes(path);
        } else if (!keeps) {
            changes(path);
        }
    }

    private void changes(String path) {
        if (Versions.isVersion(plan, path)) {
            throw Versions.refusal(path);
        }
        if (checksImmutables
                && !path.equals(plan.spec.discriminatorKey)
                && plan.resolve(path).immutable()) {
            throw Immutables.refusal(path);
        }
    }

    private void removes(String path) {
        changes(path);
        immutablePaths()
                .filter(immutable -> Paths.isWithin(immutable, path))
                .findFirst()
                .ifPresent(this::changes);
    }

    private void requireImmutablesAmong(Set<String> kept) {
        immutablePaths()
                .filter(path -> !path.equals(Plan.ID) && kept.stream().noneMatch(each -> Paths.overlap(each, path)))
                .findFirst()
                .ifPresent(this::changes);
    }

    /** Those outside arrays and maps, whose members may go. */
    private Stream<String> immutablePaths() {
        List<String> paths = new ArrayList<>();
        List<String> arrays = new ArrayList<>();
        Nodes.forEachPath(plan, (path, node) -> {
            boolean inArray = arrays.stream().anyMatch(array -> Paths.isWithin(path, array));
            if (node.declared.immutable && !inArray && !path.equals(plan.spec.discriminatorKey)) {
                paths.add(path);
            }
            if (node instanceof ArrayNode) {
                arrays.add(path);
            }
        });
        return paths.stream();
    }
}
