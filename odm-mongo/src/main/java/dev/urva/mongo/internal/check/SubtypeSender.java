package dev.urva.mongo.internal.check;

import dev.urva.internal.scalar.Bsons;
import dev.urva.mongo.internal.filter.Clauses;
import dev.urva.mongo.internal.guard.Route;
import dev.urva.mongo.internal.renew.RenewStep;
import dev.urva.mongo.internal.send.Retries;
import dev.urva.mongo.internal.settings.Settings;
import dev.urva.mongo.internal.store.DriverCalls;
import dev.urva.mongo.internal.store.Store;
import dev.urva.mongo.internal.write.DocumentKey;
import dev.urva.mongo.internal.write.WriteOutcome;
import java.util.List;
import org.bson.BsonDocument;
import org.bson.RawBsonDocument;

/** Sends an update that differs by subtype, as one write for each. */
record SubtypeSender(CheckedSender sender, CheckedWrite checked) {
    WriteOutcome send() {
        Settings settings = checked.write().settings();
        DriverCalls driver = sender.store().driver(settings);
        driver.requireAnswer("This update differs by subtype, and must know what it matched");
        if (!checked.write().many()) {
            return sendToFirst(sender.store(), driver);
        }
        // No subtype's documents are written before all are seen to stay valid.
        for (CheckedWrite part : checked.parts()) {
            if (part.way() != Route.Way.VALUES) {
                RenewStep.run(sender.store(), part.write());
                UpdateManySender many = new UpdateManySender(sender.store(), part);
                if (many.lookWithGuard() == null) {
                    many.requireAllValid();
                }
            }
        }
        return sendToAll();
    }

    private WriteOutcome sendToAll() {
        long matched = 0;
        long modified = 0;
        for (CheckedWrite part : checked.parts()) {
            WriteOutcome outcome = sender.send(part.withoutUpsert());
            matched += outcome.matched();
            modified += outcome.modified();
        }
        return matched == 0 ? withoutMatch() : WriteOutcome.of(matched, modified, null);
    }

    /** Finds the first match, and sends its subtype's write. */
    private WriteOutcome sendToFirst(Store<?> store, DriverCalls driver) {
        BsonDocument matches = anyOf(
                checked.parts().stream().map(part -> part.write().filter()).toList());
        Retries retries = new Retries(store);
        for (RawBsonDocument first = driver.matches(matches).first();
                first != null;
                first = driver.matches(matches).first()) {
            DocumentKey key = store.scope.keyOf(first);
            for (CheckedWrite part : checked.parts()) {
                WriteOutcome outcome = part.write().plan() == store.plan.variantOf(first)
                        ? sender.send(part.onlyIf(key.anySubtype()))
                        : WriteOutcome.MISSED;
                if (outcome.isWritten()) {
                    return outcome;
                }
            }
            retries.afterMiss(key.id());
        }
        return withoutMatch();
    }

    private WriteOutcome withoutMatch() {
        return checked.write().upsert() ? sender.send(checked.with(checked.write(), List.of())) : WriteOutcome.MISSED;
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
