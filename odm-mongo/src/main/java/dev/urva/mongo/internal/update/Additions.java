package dev.urva.mongo.internal.update;

import static dev.urva.mongo.internal.update.UpdateCaster.SET;
import static dev.urva.mongo.internal.update.UpdateCaster.SET_ON_INSERT;

import dev.urva.internal.lifecycle.Stamper;
import dev.urva.internal.lifecycle.Stamps;
import dev.urva.internal.path.SubtypeChoices;
import dev.urva.internal.plan.Blueprint;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.ObjectNode;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.text.Display;
import dev.urva.mongo.internal.filter.FixedValues;
import dev.urva.mongo.internal.guard.Effect;
import dev.urva.mongo.internal.query.CastReport;
import java.util.Comparator;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.bson.BsonDocument;
import org.bson.BsonInt32;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/** Adds to a cast update what the schema asks of every one: its stamps and version, and the values of an upsert's new document. */
record Additions(
        Plan plan, SubtypeChoices choices, BsonDocument update, boolean upsert, CastReport report, Stamper stamper) {
    /** The filter is cast already; {@code sent} is its widened form. */
    void add(BsonDocument filter, BsonDocument sent) {
        addBookkeeping();
        if (upsert) {
            addLostSeeds(filter, sent);
            addInsertDefaults(plan, "", FixedValues.of(filter).keySet());
        }
    }

    private void addBookkeeping() {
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

    /** An upsert takes no value from a filter that allows for several forms of it. */
    private void addLostSeeds(BsonDocument filter, BsonDocument sent) {
        Set<String> kept = FixedValues.of(sent).keySet();
        FixedValues.of(filter).forEach((path, value) -> {
            if (kept.contains(path)
                    || paths(SET, SET_ON_INSERT, "$unset").anyMatch(given -> Paths.isWithin(path, given))) {
                return;
            }
            if (touches(path)) {
                throw new IllegalArgumentException(
                        "An upsert cannot both take `" + Display.line(path)
                                + "` from its filter and compute it, as it may be stored in an older form; use modify, or $set");
            }
            put(SET_ON_INSERT, path, value);
        });
    }

    private void addInsertDefaults(Plan level, String prefix, Set<String> fromFilter) {
        level.spec.paths.forEach((name, node) -> {
            String path = Paths.join(prefix, name);
            if (node instanceof ObjectNode object && object.isNested()) {
                addInsertDefaults(object.plan(), path, fromFilter);
            } else if (node.declared.defaultValue != null
                    && !touches(path)
                    && fromFilter.stream().noneMatch(given -> Paths.overlap(given, path))) {
                put(SET_ON_INSERT, path, report.stored(path, node, false, node.declared.defaultValue.get()));
            }
        });
    }

    private boolean touches(String path) {
        Stream<String> renamed = update.getDocument("$rename", new BsonDocument()).values().stream()
                .map(target -> target.asString().getValue());
        return Stream.concat(paths(), renamed).anyMatch(other -> Paths.overlap(other, path));
    }

    private Stream<String> paths() {
        return update.values().stream().flatMap(operands -> operands.asDocument().keySet().stream());
    }

    private Stream<String> paths(String... operators) {
        return Stream.of(operators)
                .flatMap(operator -> update.getDocument(operator, new BsonDocument()).keySet().stream());
    }

    private void put(String operator, String path, BsonValue value) {
        Bsons.open(update, operator).put(path, value);
    }
}
