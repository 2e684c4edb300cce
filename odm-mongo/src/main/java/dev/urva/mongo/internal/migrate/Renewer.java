package dev.urva.mongo.internal.migrate;

import dev.urva.internal.codec.Renewal;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import dev.urva.mongo.internal.filter.Clauses;
import dev.urva.mongo.internal.filter.FormerForms;
import dev.urva.mongo.internal.settings.Settings;
import dev.urva.mongo.internal.store.Store;
import dev.urva.mongo.internal.store.Write;
import java.util.Set;
import org.bson.BsonDocument;
import org.bson.BsonValue;
import org.bson.RawBsonDocument;
import org.jspecify.annotations.Nullable;

/** Brings some fields of a write's matches into today's form, so that the write finds what a load shows. Their meaning stays. */
public final class Renewer implements Rewriter.Job {
    private final Plan plan;
    private final Set<String> fields;

    private Renewer(Plan plan, Set<String> fields) {
        this.plan = plan;
        this.fields = fields;
    }

    public static void renew(Store<?> store, Settings settings, Write.Outdated outdated) {
        new Rewriter(store, settings, new Renewer(store.basePlan, outdated.fields()))
                .run(Clauses.both(outdated.matches(), FormerForms.in(store.basePlan, outdated.fields())));
    }

    @Override
    public @Nullable RawBsonDocument rewritten(RawBsonDocument stored) {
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

    @Override
    public void written(int count) {}

    @Override
    public void failed(BsonValue id, RuntimeException cause) {
        throw cause;
    }

    @Override
    public boolean goesOn(int examined) {
        return true;
    }
}
