package dev.urva.mongo.internal.check;

import dev.urva.error.StrictModeException;
import dev.urva.internal.path.StoredPaths;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.Nodes;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.mongo.internal.filter.FixedValues;
import dev.urva.mongo.internal.settings.Setting;
import dev.urva.mongo.internal.write.Effect;
import dev.urva.mongo.internal.write.Operation;
import dev.urva.mongo.internal.write.Write;
import java.util.List;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/** Keeps a value that pre-save hooks would rewrite, such as a password, out of the writes that run none of them. */
record RewrittenPaths(Plan base, Write write) {

    private boolean applies() {
        return base.summary().hasRewrittenPaths && !write.settings().get(Setting.REWRITTEN);
    }

    /** Throws if an insert or an update's operators give such a value. */
    void requireNoneGiven() {
        if (!applies()) {
            return;
        }
        if (write.operation() instanceof Operation.Insert insert) {
            requireNoneBelow(base.root(), "", insert.body());
        } else if (write.operation() instanceof Operation.Update update) {
            for (Effect effect : Effect.of(update.body())) {
                if (effect.operator().equals("$rename")) {
                    String target = effect.operand().asString().getValue();
                    if (overlaps(target)) {
                        throw refusal(target);
                    }
                } else {
                    requireNoneIn(effect.path(), effect.onAbsent());
                }
            }
            if (write.upsert()) {
                FixedValues.of(write.match().cast()).forEach(this::requireNoneIn);
            }
        }
    }

    private void requireNoneIn(String path, @Nullable BsonValue value) {
        if (value != null && isBelowRewritten(path)) {
            throw refusal(path);
        }
        write.plan().resolve(path).nodes().forEach(node -> requireNoneBelow(node, path, value));
    }

    private void requireNoneBelow(Node node, String path, @Nullable BsonValue value) {
        requireNoneNew(List.of(), new StoredFields(node, path, value).rewritten);
    }

    /** Whether only the stored document can tell, as a replacement or a pipeline may well keep the value that is there. */
    boolean needOutcome() {
        if (!applies()) {
            return false;
        }
        if (write.operation() instanceof Operation.Pipeline pipeline) {
            return write.upsert()
                    || pipeline.given().makesNewDocument
                    || pipeline.given().assigned.stream().anyMatch(this::overlaps)
                    || Effect.of(pipeline.last().body()).stream().anyMatch(effect -> overlaps(effect.path()));
        }
        return write.operation() instanceof Operation.Replace replace
                && !new StoredFields(base.root(), "", replace.document()).rewritten.isEmpty();
    }

    void requireNoneNew(List<StoredFields.Field> before, List<StoredFields.Field> after) {
        String path = applies() ? StoredFields.firstNew(before, after) : null;
        if (path != null) {
            throw refusal(path);
        }
    }

    private boolean overlaps(String given) {
        String path = StoredPaths.today(base, given);
        return isBelowRewritten(path)
                || base.resolve(path).nodes().stream()
                        .flatMap(node -> Nodes.reachable(node).stream())
                        .anyMatch(node -> node.declared.rewrittenOnSave);
    }

    private boolean isBelowRewritten(String path) {
        return Paths.holdersOf(path).stream()
                .flatMap(holder -> write.plan().resolve(holder).nodes().stream())
                .anyMatch(node -> node.declared.rewrittenOnSave);
    }

    private static StrictModeException refusal(String path) {
        return new StrictModeException(
                path,
                "is rewritten by the hooks of a save, which this write does not run; use save, saveAll or modify, or pass alreadyRewritten() for a value in its stored form, such as a hash");
    }
}
