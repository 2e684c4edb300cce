package dev.urva.mongo.internal.check;

import static java.util.Objects.requireNonNull;

import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.plan.ScalarNode;
import dev.urva.internal.scalar.Basic;
import dev.urva.internal.scalar.Bsons;
import dev.urva.mongo.internal.filter.Clauses;
import dev.urva.mongo.internal.guard.FilterTarget;
import dev.urva.mongo.internal.send.WriteSender;
import dev.urva.mongo.internal.settings.Setting;
import dev.urva.mongo.internal.store.Cursor;
import dev.urva.mongo.internal.store.Store;
import dev.urva.mongo.internal.store.Wire;
import dev.urva.mongo.internal.write.DocumentKey;
import dev.urva.mongo.internal.write.Effect;
import dev.urva.mongo.internal.write.Operation;
import dev.urva.mongo.internal.write.Write;
import dev.urva.mongo.internal.write.WriteOutcome;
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
final class TransactionSender {
    private static final int BATCH = 500;

    private final Store<?> store;
    private final CheckedWrite checked;
    private final Wire<?> wire;
    private final WriteSender sender;

    /** Whether the document is needed as it was, to compare its immutable values. */
    private final boolean readsBefore;

    TransactionSender(Store<?> store, CheckedWrite checked) {
        this.store = store;
        this.checked = checked;
        wire = store.wire(checked.write().settings());
        sender = new WriteSender(store);
        readsBefore = !checked.overwrites().isEmpty();
    }

    WriteOutcome send() {
        Write write = checked.write();
        if (write.projection() != null || write.isEdit()) {
            return findAndModify(write.isEdit() ? write.returning(true, null) : write);
        }
        WriteOutcome outcome = write.many() ? updateAll(write) : updateFirst(write.withoutUpsert());
        return outcome.isWritten() || !write.upsert()
                ? outcome
                : WriteOutcome.of(0, 0, insert(write).get(Plan.ID));
    }

    private RawBsonDocument insert(Write write) {
        RawBsonDocument inserted =
                requireNonNull(sender.send(write.returning(true, null)).document());
        checked.requireValid(Objects.requireNonNullElse(checked.insertRules(), store.basePlan), null, inserted);
        return inserted;
    }

    private WriteOutcome updateFirst(Write write) {
        // Knowing that a match is a change saves reading the document a second time.
        List<Effect> all = !readsBefore && write.operation() instanceof Operation.Update update
                ? Effect.of(update.body())
                : List.of();
        List<Effect> effects =
                all.stream().filter(effect -> !effect.path().contains("$[")).toList();
        boolean certain = effects.stream().anyMatch(this::alwaysModifies);
        BsonValue id = certain
                ? null
                : FilterTarget.idIn(write.filter(), write.settings().get(Setting.COLLATION));
        if (id != null) {
            return updateById(
                    write,
                    new DocumentKey(id, store.scope.shardKey().fixedBy(List.of(write.filter())), new BsonDocument()));
        }
        boolean outcomeTells = certain || (all.size() == 1 && effects.size() == 1 && addsWholeNumber(effects.get(0)));
        RawBsonDocument image = sender.send(write.returning(outcomeTells, null)).document();
        if (image == null) {
            return WriteOutcome.MISSED;
        }
        RawBsonDocument after = outcomeTells ? valid(null, image) : valid(image, reread(image));
        boolean modified = certain
                || (outcomeTells
                        ? !isLostOn(after, effects.get(0))
                        : !Bsons.bytes(after).equals(Bsons.bytes(image)));
        return WriteOutcome.of(1, modified ? 1 : 0, null);
    }

    /** With the id at hand, the counts can be the server's own. */
    private WriteOutcome updateById(Write write, DocumentKey key) {
        RawBsonDocument before = readsBefore ? wire.current(key) : null;
        WriteOutcome outcome = sender.send(write);
        if (outcome.isWritten()) {
            valid(before, requireNonNull(wire.current(key)));
        }
        return outcome;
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
    private WriteOutcome updateAll(Write write) {
        long matched = 0;
        long modified = 0;
        BsonDocument idOnly = new BsonDocument(Plan.ID, new BsonInt32(1));
        BsonDocument identity = idOnly.clone();
        store.scope.shardKey().paths().forEach(path -> identity.put(Paths.split(path)[0], new BsonInt32(1)));
        Set<BsonValue> justDone = new HashSet<>();
        try (Cursor<RawBsonDocument> matches = store.wire(write.settings().with(Setting.SORT, idOnly))
                .matches(write.filter())
                .projection(identity)
                .cursor(BATCH)) {
            for (List<RawBsonDocument> part = matches.next(BATCH); !part.isEmpty(); part = matches.next(BATCH)) {
                // Under a collation, an id of the last batch also matched those that compare equal to it.
                List<BsonValue> ids = part.stream()
                        .map(TransactionSender::idOf)
                        .filter(id -> !justDone.contains(id))
                        .toList();
                justDone.clear();
                BsonDocument shards = store.scope.shardKey().ofAll(part);
                Map<BsonValue, RawBsonDocument> before = new HashMap<>();
                if (readsBefore) {
                    wire.currentAll(ids, ids.size(), shards).forEach(stored -> before.put(idOf(stored), stored));
                }
                BsonDocument these = new BsonDocument(Plan.ID, new BsonDocument("$in", new BsonArray(ids)));
                WriteOutcome outcome = sender.send(write.onlyIf(Clauses.both(these, shards)));
                matched += outcome.matched();
                modified += outcome.modified();
                for (RawBsonDocument stored : wire.currentAll(ids, ids.size(), shards)) {
                    justDone.add(idOf(valid(before.get(idOf(stored)), stored)));
                }
            }
        }
        return WriteOutcome.of(matched, modified, null);
    }

    private WriteOutcome findAndModify(Write write) {
        boolean updated = write.settings().get(Setting.RETURN_UPDATED);
        RawBsonDocument before = readsBefore ? wire.matches(write.filter()).first() : null;
        // An upsert has no earlier image to take the id from.
        WriteOutcome outcome = sender.send(
                before != null
                        ? write.onlyIf(store.scope.keyOf(before).anySubtype())
                        : updated && checked.insertRules() == null ? write : write.withoutUpsert());
        RawBsonDocument image = outcome.document();
        if (image != null) {
            valid(before, updated && requireNonNull(write.projection()).isEmpty() ? image : reread(image));
        } else if (write.upsert()) {
            RawBsonDocument inserted = insert(write);
            return WriteOutcome.returning(updated ? inserted : null);
        }
        return outcome;
    }

    private RawBsonDocument reread(RawBsonDocument image) {
        return requireNonNull(wire.current(store.scope.keyOf(image)));
    }

    private static BsonValue idOf(RawBsonDocument stored) {
        return requireNonNull(stored.get(Plan.ID));
    }

    private RawBsonDocument valid(@Nullable RawBsonDocument before, RawBsonDocument after) {
        checked.requireValid(store.basePlan, before, after);
        return after;
    }
}
