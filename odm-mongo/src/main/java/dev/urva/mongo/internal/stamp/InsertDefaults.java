package dev.urva.mongo.internal.stamp;

import static java.util.Objects.requireNonNull;

import dev.urva.document.Doc;
import dev.urva.internal.codec.Decoder;
import dev.urva.internal.codec.Encoder;
import dev.urva.internal.codec.Reading;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.ObjectNode;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.text.Display;
import dev.urva.internal.track.ScopedValues;
import dev.urva.internal.validate.Validation;
import dev.urva.mongo.internal.filter.FixedValues;
import dev.urva.mongo.internal.query.CastReport;
import dev.urva.mongo.internal.write.Effect;
import dev.urva.mongo.internal.write.Match;
import dev.urva.mongo.internal.write.Operation;
import java.util.Set;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonInt32;
import org.bson.BsonString;
import org.bson.BsonValue;

/** Gives the document that an upsert would insert its defaults, as {@code $setOnInsert}. */
record InsertDefaults(Plan plan, Match match, BsonDocument update, CastReport report) {
    private static final BsonString ROOT = new BsonString("$$ROOT");

    static void add(Plan plan, Match match, BsonDocument update) {
        InsertDefaults defaults = new InsertDefaults(plan, match, update, new CastReport(plan));
        defaults.addLostSeeds();
        defaults.addDefaults(plan, "", FixedValues.of(match.cast()).keySet());
        defaults.report.throwIfFailed();
    }

    /** An upsert takes no value from a filter that allows for several forms of it. */
    private void addLostSeeds() {
        Set<String> kept = FixedValues.of(match.sent()).keySet();
        FixedValues.of(match.cast()).forEach((path, value) -> {
            if (kept.contains(path)
                    || Effect.of(update).stream()
                            .anyMatch(effect ->
                                    (effect.isGiven() || effect.operator().equals(Effect.SET_ON_INSERT))
                                            && Paths.isWithin(path, effect.path()))) {
                return;
            }
            if (Effect.touches(update, path)) {
                throw new IllegalArgumentException(
                        "An upsert cannot both take `" + Display.line(path)
                                + "` from its filter and compute it, as it may be stored in an older form; use modify, or $set");
            }
            Bsons.open(update, Effect.SET_ON_INSERT).put(path, value);
        });
    }

    private void addDefaults(Plan level, String prefix, Set<String> fromFilter) {
        level.spec.paths.forEach((name, node) -> {
            String path = Paths.join(prefix, name);
            if (node instanceof ObjectNode object && object.isNested()) {
                addDefaults(object.plan(), path, fromFilter);
            } else if (node.declared.defaultValue != null
                    && !Effect.touches(update, path)
                    && fromFilter.stream().noneMatch(given -> Paths.overlap(given, path))) {
                Bsons.open(update, Effect.SET_ON_INSERT)
                        .put(path, report.stored(path, node, false, node.declared.defaultValue.get()));
            }
        });
    }

    /** Adds the defaults that read other paths, as they come out in the new document. */
    static void addScoped(Plan plan, Match match, Operation.Update update) {
        if (!plan.summary().hasScopedDefaults) {
            return;
        }
        Doc inserted = (Doc) Decoder.read(plan, Bsons.raw(update.insertedFrom(match.seed())), Reading.LOAD);
        ScopedValues.forEachDefault(inserted, (path, value) -> {
            if (!Effect.touches(update.body(), path)) {
                Node node = requireNonNull(plan.resolve(path).node());
                Validation.castErrors(path, node, value, node.declared.sensitive)
                        .throwIfInvalid();
                Bsons.open(update.body(), Effect.SET_ON_INSERT).put(path, Encoder.toBson(node, value));
            }
        });
    }

    /**
     * Returns a stage that gives defaults to a document which is being inserted. Such a one holds only what the filter fixes;
     * a stored one that holds no more gets them too, as it would on each load.
     */
    static BsonDocument asStage(BsonDocument seed, BsonDocument defaults) {
        BsonDocument filled = Bsons.tree(seed);
        defaults.forEach((path, value) -> Bsons.put(filled, path, value));
        BsonValue fieldCount = new BsonDocument("$size", new BsonDocument("$objectToArray", ROOT));
        BsonArray signs = Bsons.array(Bsons.call("$eq", fieldCount, new BsonInt32(seed.size())));
        seed.forEach((name, value) -> signs.add(Bsons.call("$eq", new BsonString("$" + name), Bsons.literal(value))));
        return new BsonDocument(
                "$replaceWith",
                Bsons.call(
                        "$cond",
                        new BsonDocument("$and", signs),
                        Bsons.call("$mergeObjects", Bsons.literal(filled), ownFields(seed, filled)),
                        ROOT));
    }

    /** Under a collation, a stored value may be spelled otherwise than in the filter. */
    private static BsonDocument ownFields(BsonDocument seed, BsonDocument filled) {
        BsonDocument own = new BsonDocument();
        seed.forEach((name, value) -> {
            BsonString stored = new BsonString("$" + name);
            own.put(
                    name,
                    value.equals(filled.get(name))
                            ? stored
                            : Bsons.call("$mergeObjects", Bsons.literal(requireNonNull(filled.get(name))), stored));
        });
        return own;
    }
}
