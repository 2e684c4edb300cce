package dev.urva.mongo.internal.save;

import dev.urva.error.VersionConflictException;
import dev.urva.internal.change.Immutables;
import dev.urva.internal.change.LoadExtent;
import dev.urva.internal.change.Revision;
import dev.urva.internal.change.Step;
import dev.urva.internal.codec.Renewal;
import dev.urva.internal.lifecycle.ValueValidator;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.track.Changes;
import dev.urva.internal.track.DocImpl;
import dev.urva.internal.track.SubdocumentReplacement;
import dev.urva.internal.validate.Validation;
import dev.urva.mongo.internal.settings.Setting;
import dev.urva.mongo.internal.stamp.ValueStamps;
import dev.urva.mongo.internal.stamp.Versions;
import java.util.List;
import org.bson.BsonDocument;
import org.bson.RawBsonDocument;

/** A document, which remembers what it was read from and tracks its own changes. */
record DocToSave(Saving saving, DocImpl doc) implements ValueToSave {
    DocToSave {
        if (saving.insertOnly() && !doc.isNew()) {
            throw new IllegalArgumentException(
                    "The document is stored already; use save, or newDocument(doc.toMap()) for a copy");
        }
    }

    @Override
    public boolean remembersEdits() {
        return true;
    }

    @Override
    public boolean isNew() {
        return doc.isNew();
    }

    @Override
    public Object begin() {
        return doc;
    }

    @Override
    public Validation.Depth depth() {
        boolean modifiedOnly = saving.settings().get(Setting.MODIFIED_ONLY) || doc.plan.spec.validateModifiedOnly;
        return modifiedOnly && !saving.settings().enforces() ? Validation.Depth.MODIFIED : Validation.Depth.FULL;
    }

    @Override
    public ValueValidator validator() {
        return ValueValidator.COPYING;
    }

    @Override
    public Object complete(Object value) {
        return ValueStamps.ofNew(saving.store().plan, doc, saving.stamper());
    }

    @Override
    public SentWrite.Claim claim(Object value) {
        return doc.hasGeneratedId() && ValueStamps.generatesIds(doc.plan)
                ? SentWrite.Claim.OWN_ID
                : SentWrite.Claim.NONE;
    }

    @Override
    public SaveUpdate draft(Object value) {
        boolean hasFormerNames = doc.plan.summary().hasFormerNames;
        // A save that cannot hear back leaves an older type as it is, which does no harm.
        boolean renews = doc.isOutdated()
                && (hasFormerNames || saving.store().wire(saving.settings()).isAcknowledged());
        SaveUpdate edits = edits(renews ? Renewal.of(doc.plan, doc.seen()) : doc.seen());
        // What was not loaded may lie under a former name too.
        if ((renews || (hasFormerNames && !edits.isEmpty())) && !doc.isWhole()) {
            RawBsonDocument current = saving.current(edits.revision().base(), doc.id());

            return redraft(edits, current);
        }
        return renews
                ? new SaveUpdate(
                        doc,
                        edits.edits().from(doc.seen()),
                        edits.edits(),
                        edits.pinsVersion(),
                        edits.edits().outcome())
                : edits;
    }

    /** The caller's changes, to what was read in today's form. */
    private SaveUpdate edits(BsonDocument seen) {
        Plan plan = doc.plan;
        saving.stamper().onDocuments(plan.root(), doc);
        Changes changes = changes();
        List<Step> steps = Step.of(changes.all());
        if (steps.isEmpty()) {
            return new SaveUpdate(doc, new Revision(plan, seen, LoadExtent.PARTIAL, steps), false, null);
        }
        requireAddressable(plan);
        // Only the version can tell a later save whether the caller's transaction committed.
        Versions.raise(
                doc,
                saving.settings().get(Setting.RAISES_VERSION)
                        || changes.raisesVersion()
                        || saving.store().isInCallersTransaction(),
                steps);
        Revision revision = new Revision(plan, seen, doc.isWhole() ? LoadExtent.WHOLE : LoadExtent.PARTIAL, steps);
        requireImmutablesKept(revision);
        return new SaveUpdate(
                doc, revision, plan.spec.optimisticConcurrency || changes.needsSameVersion(), revision.outcome());
    }

    /** Setting one is dropped or refused at once; this finds what the replacement of its holder does. */
    private static void requireImmutablesKept(Revision revision) {
        Plan plan = revision.plan();
        String changed = plan.summary().hasImmutables
                ? Immutables.changed(plan.root(), "", Bsons.tree(revision.base()), revision.outcome())
                : null;
        if (changed != null) {
            throw Immutables.refusal(changed);
        }
    }

    private Changes changes() {
        Changes changes = Changes.of(doc);
        if (changes.all().stream()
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
        for (String path : plan.spec.shardKey) {
            if (plan.resolve(path).node() == null) {
                throw new IllegalStateException("Path `" + path + "` is part of the shard key, but not of the schema");
            }
        }
    }

    @Override
    public SaveUpdate redraft(SaveUpdate missed, RawBsonDocument current) {
        boolean renews = doc.isOutdated() || doc.plan.summary().hasFormerNames;
        BsonDocument now = renews ? Renewal.of(doc.plan, current) : Bsons.tree(current);
        Revision carried = missed.pinsVersion()
                        && !Versions.areSame(doc.plan, missed.edits().base(), now)
                ? null
                : missed.edits().onto(now);
        if (carried == null) {
            throw new VersionConflictException(saving.store().collectionName, doc.id());
        }
        requireImmutablesKept(carried);
        return new SaveUpdate(
                doc,
                renews ? carried.from(current) : carried,
                carried,
                missed.pinsVersion(),
                renews && missed.seen() == null ? missed.edits().base() : missed.seen());
    }

    /** To set a path to what was loaded is to ask for that value, which another writer may have changed since. */
    @Override
    public void confirmIdle(SaveUpdate draft) {
        if (!doc.plan.spec.optimisticConcurrency || !doc.wasSet) {
            return;
        }
        RawBsonDocument current = saving.current(draft.revision().base(), doc.id());

        if (!Versions.areSame(doc.plan, doc.seen(), current)) {
            throw new VersionConflictException(saving.store().collectionName, doc.id());
        }
        doc.wasSet = false;
    }
}
