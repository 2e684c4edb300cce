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

    private boolean areAtStake() {
        return base.summary().hasRewrittenPaths && !write.settings().get(Setting.REWRITTEN);
    }

    /** Throws if an insert or an update's operators give such a value. */
    void requireNoneGiven() {
        if (!areAtStake()) {
            return;
        }
        if (write.operation() instanceof Operation.Insert insert) {
            requireNoneNew(List.of(), new StoredFields(base.root(), "", insert.body()).rewritten);
        } else if (write.operation() instanceof Operation.Update update) {
            for (Effect effect : Effect.of(update.body())) {
                if (effect.operator().equals("$rename")) {
                    String target = effect.operand().asString().getValue();
                    refuse(overlaps(target) ? target : null);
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
        refuse(value != null && liesInOne(path) ? path : null);
        for (Node node : write.plan().resolve(path).nodes()) {
            requireNoneNew(List.of(), new StoredFields(node, path, value).rewritten);
        }
    }

    /** Whether only the stored document can tell, as a replacement or a pipeline may well keep the value that is there. */
    boolean needOutcome() {
        if (!areAtStake()) {
            return false;
        }
        return write.operation() instanceof Operation.Pipeline pipeline
                ? write.upsert()
                        || pipeline.given().makesNewDocument
                        || pipeline.given().assigned.stream().anyMatch(this::overlaps)
                        || Effect.of(pipeline.last().body()).stream().anyMatch(effect -> overlaps(effect.path()))
                : !new StoredFields(
                                base.root(),
                                "",
                                write.operation() instanceof Operation.Replace replace ? replace.document() : null)
                        .rewritten.isEmpty();
    }

    void requireNoneNew(List<StoredFields.Field> before, List<StoredFields.Field> after) {
        refuse(areAtStake() ? StoredFields.firstNew(before, after) : null);
    }

    private boolean overlaps(String given) {
        String path = StoredPaths.today(base, given);
        return liesInOne(path)
                || base.resolve(path).nodes().stream()
                        .flatMap(node -> Nodes.reachable(node).stream())
                        .anyMatch(node -> node.declared.rewrittenOnSave);
    }

    private boolean liesInOne(String path) {
        return Paths.holdersOf(path).stream()
                .flatMap(holder -> write.plan().resolve(holder).nodes().stream())
                .anyMatch(node -> node.declared.rewrittenOnSave);
    }

    private static void refuse(@Nullable String path) {
        if (path != null) {
            throw new StrictModeException(
                    path,
                    "is rewritten by the hooks of a save, which this write does not run; use save, saveAll or modify, or pass alreadyRewritten() for a value in its stored form, such as a hash");
        }
    }
}
