package dev.urva.mongo.internal.enforce;

import static java.util.Objects.requireNonNull;

import com.mongodb.client.result.UpdateResult;
import dev.urva.error.VersionConflictException;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import dev.urva.mongo.internal.filter.Clauses;
import dev.urva.mongo.internal.store.Backoff;
import dev.urva.mongo.internal.store.Store;
import dev.urva.mongo.internal.store.Wire;
import dev.urva.mongo.internal.store.Write;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.bson.BsonDocument;
import org.bson.BsonValue;
import org.bson.RawBsonDocument;
import org.jspecify.annotations.Nullable;

/** Sends an update that differs by subtype, as one write for each. */
record SubtypeWrites(Enforcement<?> enforcement, Write write) {
    SubtypeWrites {
        enforcement.wire().requireAnswer("This update differs by subtype, and must know what it matched");
    }

    UpdateResult updateAll() {
        if (!enforcement.settings().enforces()) {
            return updateEach();
        }
        Store<?> store = enforcement.store();
        store.backend
                .transactions()
                .requireSupport(store.session(), "enforceSchema() needs for this write: it differs by subtype");
        return enforcement.atomically(this::updateEach);
    }

    private UpdateResult updateEach() {
        long matched = 0;
        long modified = 0;
        for (Write part : write.checks().parts().values()) {
            UpdateResult result = enforcement.update(part.withoutUpsert());
            matched += result.getMatchedCount();
            modified += result.getModifiedCount();
        }
        return matched == 0 && write.upsert()
                ? enforcement.update(write.alone())
                : UpdateResult.acknowledged(matched, modified, null);
    }

    /** Finds the first match, and sends its subtype's write. {@code sender} returns null where it matched nothing, and so does this. */
    <R> @Nullable R sendToFirst(Function<Write, @Nullable R> sender) {
        Store<?> store = enforcement.store();
        Wire<?> wire = enforcement.wire();
        Map<Plan, Write> parts = write.checks().parts();
        BsonDocument matches = anyOf(parts.values().stream().map(Write::filter).toList());
        for (int tries = 0; ; tries++) {
            Backoff.pause(tries);
            RawBsonDocument first = wire.matches(matches).sort(wire.sort()).first();
            if (first == null) {
                return write.upsert() ? sender.apply(write.alone()) : null;
            }
            BsonValue id = requireNonNull(first.get(Plan.ID));
            Write part = parts.get(store.plan.variantOf(first));
            R result = part == null
                    ? null
                    : sender.apply(part.onlyIf(store.shardKey.of(first).append(Plan.ID, Clauses.exactly(id))));

            if (result != null) {
                return result;
            }
            if (tries == Backoff.MAX_TRIES) {
                throw new VersionConflictException(store.collectionName, Bsons.plain(id));
            }
        }
    }

    /** What the filters share stays outside the choice, as the server allows {@code $text} and {@code $near} only there. */
    private static BsonDocument anyOf(List<BsonDocument> filters) {
        BsonDocument shared = Bsons.tree(filters.get(0));
        filters.forEach(filter ->
                shared.entrySet().removeIf(clause -> !clause.getValue().equals(filter.get(clause.getKey()))));
        return Clauses.both(shared, new BsonDocument("$or", Bsons.map(filters, filter -> {
            BsonDocument own = Bsons.tree(filter);
            own.keySet().removeAll(shared.keySet());
            return own;
        })));
    }
}
