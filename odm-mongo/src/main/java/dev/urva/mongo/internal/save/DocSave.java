package dev.urva.mongo.internal.save;

import dev.urva.internal.change.LoadExtent;
import dev.urva.internal.change.Revision;
import dev.urva.internal.change.Step;
import dev.urva.internal.codec.Renewal;
import dev.urva.internal.lifecycle.Stamper;
import dev.urva.internal.lifecycle.ValueValidator;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.track.Changes;
import dev.urva.internal.track.DocImpl;
import dev.urva.internal.track.Selection;
import dev.urva.internal.track.SubdocumentReplacement;
import dev.urva.mongo.internal.check.MergeCheck;
import dev.urva.mongo.internal.executor.WriteExecutor;
import dev.urva.mongo.internal.settings.Setting;
import dev.urva.mongo.internal.stamp.ValueStamps;
import dev.urva.mongo.internal.stamp.Versions;
import java.util.List;
import java.util.function.Consumer;
import org.bson.BsonDocument;
import org.bson.RawBsonDocument;
import org.jspecify.annotations.Nullable;

/** A document, which remembers what it was read from and tracks its own changes. */
final class DocSave extends Save {
    private final DocImpl doc;

    DocSave(WriteExecutor executor, DocImpl doc, @Nullable Stamper ofBatch) {
        super(executor, doc, ofBatch);
        this.doc = doc;
    }

    @Override
    void open(boolean insertOnly, @Nullable RawBsonDocument read, boolean mayPresume) {
        if (insertOnly && !doc.isNew()) {
            throw new IllegalArgumentException(
                    "The document is stored already; use save, or newDocument(doc.toMap()) for a copy");
        }
    }

    @Override
    @Nullable
    PendingWrite noteOn(Object owner) {
        return (PendingWrite) ((DocImpl) owner).pendingWrite;
    }

    @Override
    void keep(Object owner, @Nullable PendingWrite note) {
        ((DocImpl) owner).pendingWrite = note;
    }

    @Override
    boolean isNew() {
        return doc.isNew();
    }

    @Override
    ValueValidator validator() {
        return ValueValidator.COPYING;
    }

    @Override
    SentWrite.Claim claim() {
        return doc.hasGeneratedId() && ValueStamps.generatesIds(doc.plan)
                ? SentWrite.Claim.OWN_ID
                : SentWrite.Claim.NONE;
    }

    @Override
    SaveUpdate draft() {
        boolean hasFormerNames = doc.plan.summary().hasFormerNames;
        // A save that cannot hear back leaves an older type as it is, which does no harm.
        boolean renews =
                doc.isOutdated() && (hasFormerNames || store.driver(settings).isAcknowledged());
        SaveUpdate edits = edits(renews ? Renewal.of(doc.plan, doc.seen()) : doc.seen());
        boolean checksWhole = checksMerge()
                && edits.edits().extent() == LoadExtent.PARTIAL
                && store.driver(settings).isAcknowledged()
                && new MergeCheck(edits.edits()).needsWholeDocument(doc);
        // What was not loaded may lie under a former name too.
        if (checksWhole || ((renews || (hasFormerNames && !edits.isEmpty())) && !Selection.isWhole(doc))) {
            SaveUpdate whole = redraft(edits, current(edits.revision().base()));
            if (checksMerge()) {
                new MergeCheck(whole.edits()).requireValid(edits.edits(), doc);
            }
            return whole;
        }
        return renews ? edits.renewing(doc.seen(), edits.edits()) : edits;
    }

    /** The caller's changes, to what was read in today's form. */
    private SaveUpdate edits(BsonDocument seen) {
        Plan plan = doc.plan;
        stamper.onDocuments(plan.root(), doc);
        Changes changes = changes();
        List<Step> steps = Step.of(changes.all);
        if (steps.isEmpty()) {
            return new SaveUpdate(doc, new Revision(plan, seen, LoadExtent.PARTIAL, steps), false, null);
        }
        requireAddressable(plan);
        // Only the version can tell a later save whether the caller's transaction committed.
        Versions.raise(
                doc,
                settings.get(Setting.RAISES_VERSION) || changes.raisesVersion() || store.isInCallersTransaction(),
                steps);
        Revision revision =
                new Revision(plan, seen, Selection.isWhole(doc) ? LoadExtent.WHOLE : LoadExtent.PARTIAL, steps);
        // Setting one is dropped or refused at once; this finds what the replacement of its holder does.
        requireImmutablesKept(revision);
        return new SaveUpdate(
                doc, revision, plan.spec.optimisticConcurrency || changes.needsSameVersion(), revision.outcome());
    }

    private Changes changes() {
        Changes changes = Changes.of(doc);
        if (changes.all.stream()
                .anyMatch(change ->
                        change.path().endsWith("._id") || change.path().endsWith(".id"))) {
            SubdocumentReplacement.releaseRenamed(doc);
            changes = Changes.of(doc);
        }
        changes.requireSavable();
        return changes;
    }

    private void requireAddressable(Plan plan) {
        if (doc.id() == null || doc.isModified(Plan.ID)) {
            throw SaveUpdate.idChanged();
        }
        // The model has refused a misspelt path, but not an alias or one that Strict.KEEP lets through.
        for (String path : plan.spec.shardKey) {
            if (plan.resolve(path).node() == null) {
                throw new IllegalStateException("Path `" + path + "` is part of the shard key, but not of the schema");
            }
        }
    }

    @Override
    SaveUpdate redraft(SaveUpdate missed, RawBsonDocument current) {
        return carried(missed, current, doc.isOutdated() || doc.plan.summary().hasFormerNames);
    }

    @Override
    boolean remembersEdits() {
        return true;
    }

    @Override
    Consumer<Boolean> baselineSwitch(@Nullable BsonDocument stored) {
        return doc.plan.binding.baselineSwitch(doc, stored);
    }

    /** To set a path to what was loaded is to ask for that value, which another writer may have changed since. */
    @Override
    void confirmIdle(SaveUpdate draft) {
        if (!doc.plan.spec.optimisticConcurrency || !doc.wasSet) {
            return;
        }
        if (!Versions.areSame(doc.plan, doc.seen(), current(draft.revision().base()))) {
            throw conflict();
        }
        doc.wasSet = false;
    }
}
