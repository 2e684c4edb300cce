package dev.urva.mongo.internal.guard;

import static java.util.Objects.requireNonNull;

import dev.urva.document.Scope;
import dev.urva.error.ValidationException;
import dev.urva.internal.cast.Caster;
import dev.urva.internal.codec.Decoder;
import dev.urva.internal.codec.Reading;
import dev.urva.internal.plan.ArrayNode;
import dev.urva.internal.plan.MapNode;
import dev.urva.internal.plan.Miscast;
import dev.urva.internal.plan.NoValue;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.plan.ResolvedPath;
import dev.urva.internal.validate.Validation;
import dev.urva.mongo.internal.query.CastReport;
import dev.urva.mongo.internal.write.Effect;
import java.util.List;
import java.util.function.UnaryOperator;
import org.bson.BsonNull;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/** Checks the values in an update in their stored form, as a check of the outcome would. */
record GivenValues(Validation validation) {
    private static final Scope NO_SCOPE = path -> null;

    /** Returns what is wrong with them, if anything. */
    static @Nullable ValidationException faults(Plan plan, List<Effect> effects, List<UpdatePath> updatePaths) {
        GivenValues values = new GivenValues(new Validation(Validation.Depth.STORED, UnaryOperator.identity()));
        for (int i = 0; i < effects.size(); i++) {
            values.check(effects.get(i), plan.resolve(effects.get(i).path()), updatePaths.get(i));
        }
        return CastReport.inSchemaOrder(plan, values.validation);
    }

    /** Whether a value that an update may come to store keeps the rules which need no waiting. */
    static boolean isValid(Node node, BsonValue stored) {
        Validation validation = new Validation(Validation.Depth.SYNC, UnaryOperator.identity());
        validation.at("", node, Decoder.read(node, stored, Reading.EXACT), NO_SCOPE, false);
        return validation.isValidSoFar();
    }

    private void check(Effect effect, ResolvedPath target, UpdatePath updatePath) {
        if (effect.creates()) {
            target.keys().forEach(key -> check(key.path(), target, key.node(), Caster.cast(key.node(), key.text(), 1)));
        }
        for (Node node : target.nodes()) {
            switch (effect.operator()) {
                case "$set" -> check(effect.path(), target, node, Decoder.read(node, effect.operand(), Reading.EXACT));
                case "$unset" ->
                    checkUnset(
                            effect.path(),
                            target,
                            node,
                            updatePath.holder().nodes().get(0));
                case "$push", "$addToSet" -> checkAdded(effect, target, node);
                default -> {}
            }
        }
    }

    /** An element becomes null, and an entry goes together with its rules. */
    private void checkUnset(String path, ResolvedPath target, Node node, Node holder) {
        if (!(holder instanceof MapNode)) {
            check(
                    path,
                    target,
                    node,
                    holder instanceof ArrayNode ? Decoder.read(node, BsonNull.VALUE, Reading.EXACT) : NoValue.ABSENT);
        }
    }

    private void checkAdded(Effect effect, ResolvedPath target, Node node) {
        if (!(node instanceof ArrayNode array)) {
            return;
        }
        Object added = requireNonNull(Decoder.read(array, effect.added(), Reading.EXACT));
        if (added instanceof Miscast) {
            check(effect.path(), target, array, added);
        } else {
            ArrayNode.elements(added).forEach(element -> check(effect.path(), target, array.element(), element));
        }
    }

    private void check(String path, ResolvedPath target, Node node, @Nullable Object value) {
        validation.at(path, node, value, NO_SCOPE, target.sensitive() || node.declared.sensitive);
    }
}
