package dev.urva.mongo.internal.enforce;

import static java.util.Objects.requireNonNull;

import com.mongodb.client.result.UpdateResult;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.plan.ScalarNode;
import dev.urva.internal.scalar.Basic;
import dev.urva.internal.scalar.Bsons;
import dev.urva.mongo.internal.filter.Clauses;
import dev.urva.mongo.internal.guard.Effect;
import dev.urva.mongo.internal.store.Cursor;
import dev.urva.mongo.internal.store.Store;
import dev.urva.mongo.internal.store.Wire;
import dev.urva.mongo.internal.store.Write;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonDouble;
import org.bson.BsonInt32;
import org.bson.BsonValue;
import org.bson.RawBsonDocument;
import org.jspecify.annotations.Nullable;

/** Writes inside a transaction, and validates what the server made, so that a violation keeps it from committing. */
record CheckedWrites(Store<?> store, Wire<?> wire) {
    private static final int BATCH = 500;

    UpdateResult update(Write write) {
        UpdateResult result = write.many() ? updateAll(write) : updateFirst(write.withoutUpsert());
        if (result.getMatchedCount() > 0 || !write.upsert()) {
            return result;
        }
        return UpdateResult.acknowledged(0, 0L, insert(write).get(Plan.ID));
    }

    private RawBsonDocument insert(Write write) {
        RawBsonDocument inserted = requireNonNull(wire.findAndModify(write, true, null));
        Enforcement.requireSound(
                Objects.requireNonNullElse(write.checks().insertRules(), store.basePlan), write, null, inserted);
        return inserted;
    }

    private UpdateResult updateFirst(Write write) {
        // Knowing that a match is a change saves reading the document a second time.
        boolean comparesImages = !write.checks().overwrites().isEmpty();
        List<Effect> effects =
                write.isReplacement() || comparesImages || !(write.change() instanceof BsonDocument operators)
                        ? List.of()
                        : Effect.of(operators).stream()
                                .filter(effect -> !effect.path().contains("$["))
                                .toList();
        boolean certain = effects.stream().anyMatch(this::alwaysModifies);
        BsonValue id = certain ? null : wire.target(write.filter(), false).id();
        if (id != null) {
            return updateById(write, new BsonDocument(Plan.ID, Clauses.exactly(id)));
        }
        boolean outcomeTells = certain
                || (effects.size() == 1
                        && addsWholeNumber(effects.get(0))
                        && Effect.of(write.change().asDocument()).size() == 1);
        RawBsonDocument image = wire.findAndModify(write, outcomeTells, null);
        if (image == null) {
            return UpdateResult.acknowledged(0, 0L, null);
        }
        RawBsonDocument after = outcomeTells ? checked(write, null, image) : checked(write, image, reread(image));
        boolean modified = certain
                || (outcomeTells
                        ? !isLostOn(after, effects.get(0))
                        : !Bsons.bytes(after).equals(Bsons.bytes(image)));
        return UpdateResult.acknowledged(1, modified ? 1L : 0L, null);
    }

    /** With the id at hand, the counts can be the server's own. */
    private UpdateResult updateById(Write write, BsonDocument byId) {
        BsonDocument shard = store.shardKey.fixedBy(List.of(write.filter()));
        RawBsonDocument before = write.checks().overwrites().isEmpty() ? null : wire.current(byId, shard);
        UpdateResult result = wire.update(write);
        if (result.getMatchedCount() > 0) {
            checked(write, before, requireNonNull(wire.current(byId, shard)));
        }
        return result;
    }

    /** Whether the server is certain to count a match as modified. */
    private boolean alwaysModifies(Effect effect) {
        boolean holdsWhole = effect.path().equals(store.plan.spec.versionKey)
                || (store.plan.resolve(effect.path()).node() instanceof ScalarNode node
                        && (node.type().stored() == Basic.INT32 || node.type().stored() == Basic.INT64));
        return effect.pushesOrSorts() || (holdsWhole && addsWholeNumber(effect));
    }

    private static boolean addsWholeNumber(Effect effect) {
        BsonValue amount = effect.operand();
        return effect.operator().equals("$inc")
                && (amount.isInt32() || amount.isInt64())
                && amount.asNumber().longValue() != 0;
    }

    /** Whether an amount is too small to change the double that it was added to. */
    private static boolean isLostOn(BsonDocument outcome, Effect addition) {
        return Bsons.at(outcome, addition.path()) instanceof BsonDouble sum
                && Double.compare(sum.getValue() + addition.operand().asNumber().doubleValue(), sum.getValue()) == 0;
    }

    /** The ids come in their own order, so the cursor never meets a document again because the update has moved it. */
    private UpdateResult updateAll(Write write) {
        long matched = 0;
        long modified = 0;
        BsonDocument idOnly = new BsonDocument(Plan.ID, new BsonInt32(1));
        BsonDocument identity = idOnly.clone();
        store.shardKey.paths().forEach(path -> identity.put(Paths.split(path)[0], new BsonInt32(1)));
        Set<BsonValue> justDone = new HashSet<>();
        try (Cursor<RawBsonDocument> matches =
                wire.matches(write.filter()).projection(identity).sort(idOnly).cursor(BATCH)) {
            for (List<RawBsonDocument> part = matches.next(BATCH); !part.isEmpty(); part = matches.next(BATCH)) {
                // Under a collation, an id of the last batch also matched those that compare equal to it.
                List<BsonValue> ids = part.stream()
                        .map(CheckedWrites::idOf)
                        .filter(id -> !justDone.contains(id))
                        .toList();
                justDone.clear();
                BsonDocument shards = store.shardKey.fixedBy(
                        part.stream().map(store.shardKey::of).toList());
                Map<BsonValue, RawBsonDocument> before = new HashMap<>();
                if (!write.checks().overwrites().isEmpty()) {
                    wire.currentAll(ids, shards).forEach(stored -> before.put(idOf(stored), stored));
                }
                BsonDocument these = new BsonDocument(Plan.ID, new BsonDocument("$in", new BsonArray(ids)));
                UpdateResult result = wire.update(write.onlyIf(Clauses.both(these, shards)));
                matched += result.getMatchedCount();
                modified += result.getModifiedCount();
                for (RawBsonDocument stored : wire.currentAll(ids, shards)) {
                    justDone.add(idOf(checked(write, before.get(idOf(stored)), stored)));
                }
            }
        }
        return UpdateResult.acknowledged(matched, modified, null);
    }

    @Nullable
    RawBsonDocument findAndModify(Write write, boolean updated, @Nullable BsonDocument projection) {
        RawBsonDocument before = write.checks().overwrites().isEmpty()
                ? null
                : wire.matches(write.filter()).sort(wire.sort()).first();
        // An upsert has no earlier image to take the id from.
        Write first = before != null
                ? write.onlyIf(Clauses.both(byId(before), store.shardKey.of(before)))
                : updated && write.checks().insertRules() == null ? write : write.withoutUpsert();
        RawBsonDocument image = wire.findAndModify(first, updated, projection);
        if (image != null) {
            checked(write, before, updated && projection == null ? image : reread(image));
        } else if (write.upsert()) {
            RawBsonDocument inserted = insert(write);
            return updated ? inserted : null;
        }
        return image;
    }

    private RawBsonDocument reread(RawBsonDocument image) {
        return requireNonNull(wire.current(byId(image), store.shardKey.of(image)));
    }

    private static BsonDocument byId(RawBsonDocument image) {
        return new BsonDocument(Plan.ID, Clauses.exactly(idOf(image)));
    }

    private static BsonValue idOf(RawBsonDocument stored) {
        return requireNonNull(stored.get(Plan.ID));
    }

    private RawBsonDocument checked(Write write, @Nullable RawBsonDocument before, RawBsonDocument after) {
        Enforcement.requireSound(store.basePlan, write, before, after);
        return after;
    }
}
