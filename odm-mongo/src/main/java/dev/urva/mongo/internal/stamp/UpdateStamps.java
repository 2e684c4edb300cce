package dev.urva.mongo.internal.stamp;

import static dev.urva.mongo.internal.write.Effect.SET;
import static dev.urva.mongo.internal.write.Effect.SET_ON_INSERT;

import dev.urva.internal.lifecycle.Stamper;
import dev.urva.internal.lifecycle.Stamps;
import dev.urva.internal.path.SubtypeChoices;
import dev.urva.internal.plan.Blueprint;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import dev.urva.mongo.internal.query.CastReport;
import dev.urva.mongo.internal.write.Effect;
import dev.urva.mongo.internal.write.Operation;
import java.util.Comparator;
import java.util.function.Supplier;
import org.bson.BsonDocument;
import org.bson.BsonInt32;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/** Adds times, authors and the version to cast operators, in place. */
record UpdateStamps(
        Plan plan, SubtypeChoices choices, BsonDocument update, boolean upsert, CastReport report, Stamper stamper) {
    static void add(Plan plan, Operation.Update update, boolean upsert) {
        CastReport report = new CastReport(plan);
        new UpdateStamps(plan, update.subtypes(), update.body(), upsert, report, update.stamper()).add();
        report.throwIfFailed();
    }

    private void add() {
        Blueprint spec = plan.spec;
        if (stamper.isOn()) {
            addTimes();
        }
        stamp(SET, "", spec.updatedBy, spec.author);
        if (upsert) {

            stamp(SET_ON_INSERT, "", spec.createdBy, spec.author);
        }
        if (spec.versionKey == null) {
            return;
        }
        if (spec.optimisticConcurrency && !touches(spec.versionKey)) {
            put("$inc", spec.versionKey, new BsonInt32(1));
        } else if (upsert && !touches(spec.versionKey)) {
            put(SET_ON_INSERT, spec.versionKey, new BsonInt32(0));
        }
    }

    private void addTimes() {
        Blueprint spec = plan.spec;
        // Spring Data lets an update give these.
        if (!spec.creationMayChange) {
            dropGiven(spec.createdAt);
            dropGiven(spec.updatedAt);
        }
        if (plan.summary().hasLiveChildren) {
            // An operator that only removes makes no subdocument where there is none, but its stamp would.
            Effect.of(update).stream()
                    .filter(Effect::creates)
                    .sorted(Comparator.comparing(effect -> effect.operator().equals(SET_ON_INSERT)))
                    .forEach(effect ->
                            stampHolders(effect.operator().equals(SET_ON_INSERT) ? SET_ON_INSERT : SET, effect.path()));
        }
        stamp(SET, "", spec.updatedAt, stamper.now());
        if (upsert) {
            stamp(SET_ON_INSERT, "", spec.createdAt, stamper.now());
        }
    }

    /** Stamps each subdocument that a path leads through. */
    private void stampHolders(String operator, String path) {
        for (String inner = path;
                !plan.resolve(inner).scope().isEmpty();
                inner = plan.resolve(inner).scope()) {
            String holder = plan.resolve(inner).scope();
            String name = choices.updatedAtOf(plan, holder);
            if (name != null && operator.equals(SET)) {
                dropGiven(Paths.join(holder, name));
            }
            stamp(operator, holder, name, stamper.now());
        }
    }

    /** The server's own time is as good as ours. */
    private void dropGiven(@Nullable String path) {
        update.entrySet()
                .removeIf(operator -> !operator.getKey().equals("$currentDate")
                        && path != null
                        && operator.getValue().asDocument().remove(path) != null
                        && operator.getValue().asDocument().isEmpty());
    }

    private void stamp(
            String operator, String scope, @Nullable String name, Supplier<? extends @Nullable Object> source) {
        if (name == null) {
            return;
        }
        String path = Paths.join(scope, name);
        Node node = plan.resolve(path).node();
        Object stamp = node == null || touches(path) ? null : source.get();
        if (node != null && stamp != null) {
            put(operator, path, report.stored(path, node, false, Stamps.fitting(node, stamp)));
        }
    }

    private boolean touches(String path) {
        return Effect.touches(update, path);
    }

    private void put(String operator, String path, BsonValue value) {
        Bsons.open(update, operator).put(path, value);
    }
}
