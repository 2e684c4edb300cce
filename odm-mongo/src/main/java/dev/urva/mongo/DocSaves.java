package dev.urva.mongo;

import dev.urva.error.DocumentNotFoundException;
import dev.urva.error.VersionConflictException;
import dev.urva.hook.Event;
import dev.urva.internal.engine.Blueprint;
import dev.urva.internal.engine.Changes;
import dev.urva.internal.engine.Checkpoint;
import dev.urva.internal.engine.DocImpl;
import dev.urva.internal.engine.Gap;
import dev.urva.internal.engine.Lifecycle;
import dev.urva.internal.engine.Node;
import dev.urva.internal.engine.Plan;
import dev.urva.internal.engine.Validation;
import dev.urva.mongo.internal.FilterCaster;
import dev.urva.mongo.internal.driver.Settings;
import dev.urva.mongo.internal.driver.Store;
import dev.urva.mongo.internal.driver.Write;
import dev.urva.mongo.internal.enforce.Enforcement;
import java.util.List;
import java.util.stream.Stream;
import org.bson.BsonDocument;
import org.bson.BsonInt32;
import org.bson.BsonNull;
import org.bson.BsonValue;

/** Saves a document: whole if it is new, and otherwise only what changed. */
final class DocSaves {
    private final Saves<?> saves;
    private final Store<?> store;
    private final Settings settings;

    DocSaves(Saves<?> saves) {
        this.saves = saves;
        this.store = saves.store();
        this.settings = saves.settings();
    }

    DocImpl save(DocImpl doc, boolean insertOnly) {
        PendingWrite.settle(store, doc);
        if (insertOnly) {
            requireNew(doc);
        }
        Blueprint spec = doc.plan().spec();
        boolean modifiedOnly = (settings.modifiedOnly || spec.validateModifiedOnly) && !settings.enforces();
        saves.validate(doc, modifiedOnly ? Validation.Depth.MODIFIED : Validation.Depth.FULL);
        Checkpoint checkpoint = new Checkpoint(doc);
        List<DocImpl> children = List.of();
        try {
            children = Lifecycle.preOnChildren(Event.SAVE, doc, true);
            spec.hooks.pre(Event.SAVE, doc);
            saves.recheck(doc, spec.hooks.has(Event.SAVE) || !children.isEmpty());
            store.indexes.await();
            if (doc.isNew()) {
                insert(doc, checkpoint);
            } else {
                update(doc, checkpoint);
            }
        } catch (RuntimeException e) {
            checkpoint.abandonUnlessSealed();
            throw Lifecycle.failedOnChildren(Event.SAVE, children, e);
        }
        Lifecycle.postOnChildren(Event.SAVE, children);
        return doc;
    }

    static void requireNew(DocImpl doc) {
        if (!doc.isNew()) {
            throw new IllegalArgumentException(
                    "The document is stored already; use save, or newDocument(doc.toMap()) for a copy");
        }
    }

    private void insert(DocImpl doc, Checkpoint checkpoint) {
        NewValues.requireId(store.plan, NewValues.stamped(store.plan, doc, store.now()));
        PendingWrite.ofInsert(store, doc, checkpoint)
                .around(() -> store.wire(settings).insert(store.toBytes(doc)));
    }

    private void update(DocImpl doc, Checkpoint checkpoint) {
        Lifecycle.stampDocuments(doc, store.now());
        Changes changes = Changes.of(doc);
        changes.requireSavable();
        if (changes.all().isEmpty()) {
            return;
        }
        Plan plan = doc.plan();
        if (doc.id() == null || doc.isModified(Plan.ID)) {
            throw new IllegalStateException("A stored document needs its _id, unchanged, to be saved");
        }
        BsonDocument identity = new BsonDocument();
        Stream.concat(Stream.of(Plan.ID), plan.spec().shardKey.stream())
                .forEach(path -> identity.put(path, asStored(doc, path)));
        BsonDocument filter = identity.clone();
        BsonDocument update = ChangeCommands.updateOf(changes);
        String versionKey = plan.spec().versionKey;
        boolean optimistic = plan.spec().optimisticConcurrency;
        if (versionKey != null && (optimistic || changes.needsSameVersion())) {
            filter.put(versionKey, asStored(doc, versionKey));
        }
        if (versionKey != null && (optimistic || changes.raisesVersion()) && !doc.isModified(versionKey)) {
            update.put("$inc", new BsonDocument(versionKey, new BsonInt32(1)));
            Lifecycle.with(plan, doc, versionKey, doc.getLong(versionKey, 0) + 1);
        }
        Write write = Write.of(filter, update);

        PendingWrite.ofUpdate(store, doc, checkpoint, changes).around(() -> {
            if (new Enforcement<>(store, settings).save(write)) {
                return;
            }
            boolean stale =
                    filter.size() > identity.size() && store.wire(settings).current(identity) != null;
            throw stale
                    ? new VersionConflictException(store.collectionName, doc.id())
                    : new DocumentNotFoundException(store.collectionName, doc.id());
        });
    }

    /** A path that is not stored is matched by null. */
    static BsonValue asStored(DocImpl doc, String path) {
        Object stored = Lifecycle.storedValue(doc, path);
        Node node = doc.plan().resolve(path).node();
        if (node == null) {
            throw new IllegalStateException("Path `" + path + "` is part of the shard key, but not of the schema");
        }
        return stored instanceof Gap ? BsonNull.VALUE : FilterCaster.exactly(node.toBson(stored));
    }
}
