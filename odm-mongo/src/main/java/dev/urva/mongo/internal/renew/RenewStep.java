package dev.urva.mongo.internal.renew;

import com.mongodb.WriteConcern;
import dev.urva.internal.codec.Renewal;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import dev.urva.mongo.internal.filter.Clauses;
import dev.urva.mongo.internal.filter.FormerForms;
import dev.urva.mongo.internal.filter.StoredFormsFilter;
import dev.urva.mongo.internal.settings.Setting;
import dev.urva.mongo.internal.settings.Settings;
import dev.urva.mongo.internal.store.Store;
import dev.urva.mongo.internal.write.Match;
import dev.urva.mongo.internal.write.Operation;
import dev.urva.mongo.internal.write.Write;
import java.util.Set;
import org.bson.BsonDocument;
import org.bson.RawBsonDocument;
import org.jspecify.annotations.Nullable;

/** The renew step: brings some fields of a write's matches into today's form, so that it finds what a load shows. Their meaning stays. */
public final class RenewStep {
    private RenewStep() {}

    /** Returns the write with what must be renewed before it is sent. Nothing is written yet. */
    public static Write plan(Store<?> store, Write write) {
        Match match = write.match();
        if (write.settings().get(Setting.SORT) != null) {
            store.wire(write.settings()).requireSortable(match.sent());
        }
        Operation operation = write.operation();
        if (!store.basePlan.summary().hasFormerNames) {
            return write;
        }
        OlderNames older = new OlderNames(
                operation instanceof Operation.Replace replace
                        ? store.basePlan.variantOf(replace.document())
                        : write.plan());
        Set<String> fields = Set.of();
        if (operation instanceof Operation.Update update) {
            fields = older.outdatedFor(update.body());
            older.removeFormer(update.body(), fields);
        } else if (operation instanceof Operation.Pipeline pipeline) {
            fields = older.outdatedFor(pipeline);
        } else if (operation instanceof Operation.Replace replace) {
            fields = older.outdatedFor(replace);
        }
        if (fields.isEmpty()) {
            return write;
        }
        new OlderNames(store.plan).requireUnnamed(match.cast(), fields);
        Write renewing = write.after(new Write.Outdated(match.sent(), fields));
        // The operator $ takes no position from a filter that allows for two names of the array.
        return operation instanceof Operation.Update
                ? renewing.with(match.withFilters(
                        match.cast(), new StoredFormsFilter(write.plan(), fields).filter(match.cast())))
                : renewing;
    }

    /** Renews what {@link #plan} has found. */
    public static void run(Store<?> store, Write write) {
        Write.Outdated outdated = write.outdated();
        if (outdated != null) {
            // The write that follows waits for its own concern, and so for this one too.
            Settings settings = write.settings()
                    .with(Setting.WRITE_CONCERN, WriteConcern.W1)
                    .with(Setting.ON_FAILURE, failure -> {
                        throw failure.cause();
                    });
            new Rewriter(store, settings, stored -> renewed(store.basePlan, outdated.fields(), stored))
                    .run(Clauses.both(outdated.matches(), FormerForms.in(store.basePlan, outdated.fields())));
        }
    }

    private static @Nullable RawBsonDocument renewed(Plan plan, Set<String> fields, RawBsonDocument stored) {
        BsonDocument before = Bsons.tree(stored);
        BsonDocument renewed = Renewal.of(plan, before);
        Plan own = plan.variantOf(before);
        BsonDocument after = new BsonDocument();
        before.forEach((key, value) -> {
            int slot = own.slotOfOtherName(key);
            String name = slot < 0 ? key : own.names[slot];
            after.put(fields.contains(name) ? name : key, fields.contains(name) ? renewed.get(name) : value);
        });
        return after.equals(before) ? null : Bsons.raw(after);
    }
}
