package dev.urva.mongo.internal.stamp;

import static dev.urva.mongo.internal.write.Effect.SET;
import static dev.urva.mongo.internal.write.Effect.SET_ON_INSERT;
import static java.util.Objects.requireNonNull;

import dev.urva.document.Doc;
import dev.urva.internal.codec.Decoder;
import dev.urva.internal.codec.Encoder;
import dev.urva.internal.codec.LoadedDefaults;
import dev.urva.internal.codec.Reading;
import dev.urva.internal.lifecycle.Stamper;
import dev.urva.internal.path.SubtypeChoices;
import dev.urva.internal.plan.Blueprint;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.ObjectNode;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.track.ScopedValues;
import dev.urva.internal.validate.Validation;
import dev.urva.mongo.internal.query.CastReport;
import dev.urva.mongo.internal.write.Effect;
import dev.urva.mongo.internal.write.Match;
import dev.urva.mongo.internal.write.Operation;
import dev.urva.mongo.internal.write.Write;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import org.bson.BsonDocument;
import org.bson.BsonInt32;
import org.bson.BsonInt64;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/** Adds times, authors and the version to cast operators, in place, and to an upsert the defaults of the document that it would insert. */
record UpdateStamps(
        Plan plan, Match match, SubtypeChoices choices, BsonDocument update, CastReport report, Stamper stamper) {
    static void add(Write write, SubtypeChoices choices, BsonDocument update, Stamper stamper) {
        CastReport report = new CastReport(write.plan());
        UpdateStamps stamps = new UpdateStamps(write.plan(), write.match(), choices, update, report, stamper);
        stamps.addStamps();
        if (write.upsert()) {
            write.lostSeeds().forEach((path, value) -> stamps.putOnInsert(path, value, Set.of()));
            stamps.addDefaults(write.plan(), "", write.seeds().keySet(), true);
        }
        report.throwIfFailed();
    }

    private void addStamps() {
        Blueprint spec = plan.spec;
        if (stamper.isOn()) {
            addTimes();
        }
        stamp(SET, "", spec.updatedBy, spec.author);
        if (match.upsert()) {

            stamp(SET_ON_INSERT, "", spec.createdBy, spec.author);
        }
        if (spec.versionKey == null) {
            return;
        }
        if (spec.optimisticConcurrency && !touches(spec.versionKey)) {
            put("$inc", spec.versionKey, version(spec.versionKey, 1));
        } else if (match.upsert() && !touches(spec.versionKey)) {
            put(SET_ON_INSERT, spec.versionKey, version(spec.versionKey, 0));
        }
    }

    private BsonValue version(String key, int number) {
        Node node = plan.resolve(key).node();
        return node != null && node.valueType() == Long.class ? new BsonInt64(number) : new BsonInt32(number);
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
        if (match.upsert()) {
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
            put(operator, path, report.stored(path, node, false, Stamper.fitting(node, stamp)));
        }
    }

    private boolean touches(String path) {
        return Effect.touches(update, path);
    }

    private void put(String operator, String path, BsonValue value) {
        Bsons.open(update, operator).put(path, value);
    }

    /** Gives an upsert's new document a value, but for the parts of it that the update or the filter gives. */
    private void putOnInsert(String path, BsonValue value, Set<String> fromFilter) {
        if (!touches(path) && fromFilter.stream().noneMatch(given -> Paths.overlap(given, path))) {
            put(SET_ON_INSERT, path, value);
        } else if (value instanceof BsonDocument fields) {
            fields.forEach((name, field) -> putOnInsert(Paths.join(path, name), field, fromFilter));
        }
    }

    /** Unless {@code all} are wanted, it adds only those that a path set inside them would otherwise take the place of. */
    private void addDefaults(Plan level, String prefix, Set<String> fromFilter, boolean all) {
        List<String> given = new ArrayList<>(fromFilter);
        Effect.of(update).stream().filter(Effect::creates).forEach(effect -> given.add(effect.path()));
        for (int slot = 0; slot < level.names.length; slot++) {
            String path = Paths.join(prefix, level.names[slot]);
            Node node = level.nodes[slot];
            if (isWithinAny(path, given)) {
                continue;
            }
            boolean isEntered = given.stream().anyMatch(each -> Paths.isWithin(each, path));
            if (node instanceof ObjectNode object && object.isNested()) {
                addDefaults(object.plan(), path, fromFilter, all);
                continue;
            }
            BsonValue value = node.declared.defaultValue != null && (all || isEntered)
                    ? report.stored(path, node, false, node.declared.defaultValue.get())
                    : isEntered ? LoadedDefaults.ofAbsent(level, slot) : null;
            if (value != null) {
                putOnInsert(path, Bsons.copy(value), fromFilter);
            }
            if (isEntered && node instanceof ObjectNode object && !(value instanceof BsonDocument)) {
                addDefaults(object.plan(), path, fromFilter, false);
            }
        }
    }

    private static boolean isWithinAny(String path, List<String> others) {
        return others.stream().anyMatch(other -> Paths.isWithin(path, other));
    }

    /** Adds the defaults that read other paths, as they come out in the new document. */
    static void addScopedDefaults(Plan plan, Match match, Operation.Update update) {
        if (!plan.summary().hasScopedDefaults) {
            return;
        }
        Doc inserted = (Doc) Decoder.read(plan, Bsons.raw(update.insertedFrom(match.seed())), Reading.LOAD);
        ScopedValues.forEachDefault(inserted, (path, value) -> {
            if (!Effect.touches(update.body(), path)) {
                Node node = requireNonNull(plan.resolve(path).node());
                Validation.castErrors(path, node, value, node.declared.sensitive)
                        .throwIfInvalid();
                Bsons.open(update.body(), SET_ON_INSERT).put(path, Encoder.toBson(node, value));
            }
        });
    }
}
