package dev.urva.mongo.internal.batch;

import static dev.urva.mongo.internal.settings.Setting.ARRAY_FILTERS;
import static dev.urva.mongo.internal.settings.Setting.COLLATION;
import static dev.urva.mongo.internal.settings.Setting.GROUPS;
import static dev.urva.mongo.internal.settings.Setting.HINT;
import static dev.urva.mongo.internal.settings.Setting.HINT_NAME;
import static dev.urva.mongo.internal.settings.Setting.SORT;
import static dev.urva.mongo.internal.settings.Setting.STAMPS;
import static dev.urva.mongo.internal.settings.Setting.UPSERT;
import static dev.urva.mongo.internal.settings.Setting.WRITE_CONCERN;
import static java.util.Objects.requireNonNull;

import com.mongodb.WriteConcern;
import com.mongodb.client.model.Collation;
import com.mongodb.client.model.DeleteManyModel;
import com.mongodb.client.model.DeleteOneModel;
import com.mongodb.client.model.DeleteOptions;
import com.mongodb.client.model.InsertOneModel;
import com.mongodb.client.model.ReplaceOneModel;
import com.mongodb.client.model.ReplaceOptions;
import com.mongodb.client.model.UpdateManyModel;
import com.mongodb.client.model.UpdateOneModel;
import com.mongodb.client.model.UpdateOptions;
import com.mongodb.client.model.WriteModel;
import com.mongodb.client.result.UpdateResult;
import dev.urva.internal.plan.Plan;
import dev.urva.mongo.internal.enforce.Enforcement;
import dev.urva.mongo.internal.filter.Clauses;
import dev.urva.mongo.internal.save.Insertion;
import dev.urva.mongo.internal.settings.Settings;
import dev.urva.mongo.internal.store.Store;
import dev.urva.mongo.internal.store.Wire;
import dev.urva.mongo.internal.store.Write;
import dev.urva.mongo.internal.update.WritePlanner;
import java.util.List;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonValue;
import org.bson.RawBsonDocument;
import org.bson.conversions.Bson;
import org.jspecify.annotations.Nullable;

/** One item of a batch, cast and validated like a single write. */
sealed interface BatchItem {
    WriteModel<RawBsonDocument> model();

    /** Whether {@link #model} is all that there is to it. */
    default boolean needsNoCheck() {
        return true;
    }

    /** The id, in its first stored form, of the one document that it can touch; null if it names none. */
    @Nullable
    BsonValue id();

    /** Carries the item out alone. */
    void run(int index, Tally result);

    /** Prepares one of the driver's write models; null for anything else, which is a value to insert. */
    static @Nullable BatchItem of(Store<?> store, Settings batch, Object item) {
        if (item instanceof UpdateOneModel<?> one) {
            return update(
                    store, batch, one.getFilter(), one.getUpdate(), one.getUpdatePipeline(), one.getOptions(), false);
        }
        if (item instanceof UpdateManyModel<?> all) {
            return update(
                    store, batch, all.getFilter(), all.getUpdate(), all.getUpdatePipeline(), all.getOptions(), true);
        }
        if (item instanceof DeleteOneModel<?> one) {
            return delete(store, batch, one.getFilter(), one.getOptions(), false);
        }
        if (item instanceof DeleteManyModel<?> all) {
            return delete(store, batch, all.getFilter(), all.getOptions(), true);
        }
        if (!(item instanceof ReplaceOneModel<?> replace)) {
            return null;
        }
        ReplaceOptions options = replace.getReplaceOptions();
        Settings settings = matching(batch, options.getCollation(), options.getHint(), options.getHintString())
                .with(UPSERT, options.isUpsert())
                .with(SORT, options.getSort());
        BsonDocument filter = store.codecs.render(replace.getFilter());
        Write write =
                new WritePlanner(store, settings).replacement(filter, replace.getReplacement(), new BsonDocument());
        return new Update(store, settings, write);
    }

    private static BatchItem update(
            Store<?> store,
            Settings batch,
            Bson filter,
            @Nullable Bson update,
            @Nullable List<? extends Bson> pipeline,
            UpdateOptions options,
            boolean many) {
        Settings settings = matching(batch, options.getCollation(), options.getHint(), options.getHintString())
                .with(UPSERT, options.isUpsert())
                .with(SORT, options.getSort())
                .with(ARRAY_FILTERS, options.getArrayFilters());
        WritePlanner planner = new WritePlanner(store, settings);
        BsonDocument rendered = store.codecs.render(filter);
        Write write = update != null
                ? planner.update(rendered, store.codecs.render(update), many)
                : planner.pipeline(rendered, requireNonNull(pipeline), new BsonDocument(), many);
        return new Update(store, settings, write);
    }

    private static BatchItem delete(Store<?> store, Settings batch, Bson filter, DeleteOptions options, boolean many) {
        return new Delete(
                store.wire(matching(batch, options.getCollation(), options.getHint(), options.getHintString())),
                store.scope.cast(store.codecs.render(filter)),
                many);
    }

    private static Settings matching(
            Settings batch, @Nullable Collation collation, @Nullable Bson hint, @Nullable String hintName) {
        return batch.keeping(GROUPS, STAMPS)
                .with(WRITE_CONCERN, batch.enforces() ? WriteConcern.ACKNOWLEDGED : batch.get(WRITE_CONCERN))
                .with(COLLATION, collation)
                .with(HINT, hint)
                .with(HINT_NAME, hintName);
    }

    record Insert(Wire<?> wire, Insertion insertion) implements BatchItem {

        @Override
        public WriteModel<RawBsonDocument> model() {
            return new InsertOneModel<>(insertion.bytes());
        }

        @Override
        public @Nullable BsonValue id() {
            return insertion.bytes().get(Plan.ID);
        }

        @Override
        public void run(int index, Tally result) {
            wire.insert(insertion.bytes());
            result.inserted++;
        }
    }

    record Update(Store<?> store, Settings settings, Write write) implements BatchItem {
        public Update {
            new Enforcement<>(store, settings).requireAnswerFor(write);
        }

        @Override
        public WriteModel<RawBsonDocument> model() {
            return store.wire(settings).modelOf(write);
        }

        @Override
        public boolean needsNoCheck() {
            return write.checks().isEmpty();
        }

        @Override
        public @Nullable BsonValue id() {
            if (write.checks().standsAlone()) {
                return null;
            }
            BsonValue text = write.filter().get(Plan.ID) instanceof BsonDocument condition
                            && condition.get("$in") instanceof BsonArray forms
                            && forms.size() == 2
                            && forms.getValues().equals(store.scope.storedForms(forms.get(0)))
                    ? forms.get(0)
                    : null;
            return store.wire(settings)
                    .target(text == null ? write.filter() : new BsonDocument(Plan.ID, text), write.many())
                    .id();
        }

        WriteModel<RawBsonDocument> guardedModel() {
            return store.wire(settings).modelOf(write.onlyIf(write.route().guards()));
        }

        /** Whether its outcome alone does not tell if it matched, or kept the immutable values. */
        boolean needsEarlierState() {
            BsonValue id = write.filter().get(Plan.ID);
            boolean byIdAlone = write.filter().size() == 1
                    && id != null
                    && (!Clauses.isOperators(id) || id.asDocument().size() == 1);
            return !byIdAlone || !write.checks().overwrites().isEmpty();
        }

        @Override
        public void run(int index, Tally result) {
            UpdateResult outcome = new Enforcement<>(store, settings).update(write);
            if (!outcome.wasAcknowledged()) {
                return;
            }
            result.matched += outcome.getMatchedCount();
            result.modified += outcome.getModifiedCount();
            if (outcome.getUpsertedId() != null) {
                result.upsertedIds.put(index, outcome.getUpsertedId());
            }
        }
    }

    record Delete(Wire<?> wire, BsonDocument filter, boolean many) implements BatchItem {

        @Override
        public WriteModel<RawBsonDocument> model() {
            return wire.deletionOf(filter, many);
        }

        @Override
        public @Nullable BsonValue id() {
            return wire.target(filter, many).id();
        }

        @Override
        public void run(int index, Tally result) {
            result.deleted += wire.delete(filter, many).getDeletedCount();
        }
    }
}
