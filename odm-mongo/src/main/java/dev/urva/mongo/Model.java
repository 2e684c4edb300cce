package dev.urva.mongo;

import static java.util.Objects.requireNonNull;

import com.mongodb.client.ClientSession;
import com.mongodb.client.MongoCollection;
import com.mongodb.client.model.WriteModel;
import com.mongodb.client.result.DeleteResult;
import com.mongodb.client.result.UpdateResult;
import dev.urva.document.Doc;
import dev.urva.error.UniqueViolationException;
import dev.urva.error.ValidationException;
import dev.urva.error.ValidationResult;
import dev.urva.hook.Event;
import dev.urva.hook.Query;
import dev.urva.internal.lifecycle.Lifecycle;
import dev.urva.internal.lifecycle.ValueValidator;
import dev.urva.internal.path.ErrorSources;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.text.Display;
import dev.urva.internal.track.Output;
import dev.urva.internal.validate.Validation;
import dev.urva.mongo.internal.batch.BatchRun;
import dev.urva.mongo.internal.batch.SaveBatch;
import dev.urva.mongo.internal.migrate.Migration;
import dev.urva.mongo.internal.query.LiteralFilter;
import dev.urva.mongo.internal.read.Populator;
import dev.urva.mongo.internal.read.QueryContext;
import dev.urva.mongo.internal.read.Reads;
import dev.urva.mongo.internal.save.Modification;
import dev.urva.mongo.internal.save.Save;
import dev.urva.mongo.internal.settings.Setting;
import dev.urva.mongo.internal.settings.Settings;
import dev.urva.mongo.internal.store.Store;
import dev.urva.mongo.internal.update.Writes;
import dev.urva.mongo.internal.write.BatchOutcome;
import dev.urva.schema.JsonSchema;
import dev.urva.schema.Schema;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.LongConsumer;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.bson.BsonDocument;
import org.bson.Document;
import org.bson.codecs.Codec;
import org.bson.conversions.Bson;
import org.jspecify.annotations.Nullable;

/**
 * A schema on a collection. Filters and updates are the driver's own {@link Bson}, or typed {@link Fields}; their values
 * are cast by the schema. Thread-safe.
 *
 * <p>A write throws {@link ValidationException} for what breaks the schema and {@link UniqueViolationException} for a
 * duplicate key. Other driver exceptions pass through.
 *
 * @param <T> {@link Doc}, or the mapped class
 */
public final class Model<T> {
    final Store<T> store;
    private final Writes<T> writes;

    Model(Store<T> store) {
        this.store = store;
        writes = new Writes<>(store);
    }

    /** {@return the model's name} */
    public String name() {
        return store.name;
    }

    /** {@return the model's schema, to which rules can still be added} */
    public Schema schema() {
        return store.schema;
    }

    /** {@return the driver's collection, on which nothing is cast, validated or hooked} */
    public MongoCollection<T> collection() {
        return store.typed;
    }

    /** {@return the codec, for use with the plain driver} It runs neither hooks nor rules, and makes no ids. */
    public Codec<T> codec() {
        return store.codec;
    }

    /**
     * Binds this model to the caller's session, and so to any transaction on it.
     *
     * @param session the session
     * @return a model whose operations all run in it
     */
    public Model<T> withSession(ClientSession session) {
        Store<T> bound = store.withSession(requireNonNull(session, "session"));
        store.indexes.prepare(session);
        return new Model<>(bound);
    }

    /**
     * Narrows this model to one subtype.
     *
     * @param name the subtype's name
     * @return a model that makes, finds and changes only those
     */
    public Model<T> discriminator(String name) {
        Plan variant = store.basePlan.spec.variants.get(name);
        if (variant == null) {
            throw noSubtype(name);
        }
        return new Model<>(store.narrowedTo(variant, store.type));
    }

    /**
     * Narrows the model of a hierarchy to one subtype.
     *
     * @param <S> the subtype
     * @param subtype a concrete subtype
     * @return a model that makes, finds and changes only those
     */
    public <S extends T> Model<S> discriminator(Class<S> subtype) {
        Plan variant = store.basePlan.spec.variants.values().stream()
                .filter(each -> each.valueType() == subtype)
                .findFirst()
                .orElseThrow(() -> noSubtype(subtype.getSimpleName()));
        return new Model<>(store.narrowedTo(variant, subtype));
    }

    private IllegalArgumentException noSubtype(String name) {
        return new IllegalArgumentException("Model `" + store.name + "` has no subtype `" + Display.line(name)
                + "`, only " + store.basePlan.spec.variants.keySet());
    }

    /**
     * Casts loose input into a new value, without storing it.
     *
     * @param input values by name or dotted path
     * @return the value
     * @throws ValidationException in a typed model, if the input cannot make an object; a {@code Doc} reports that when it is validated
     */
    public T newDocument(Map<String, ?> input) {
        return store.type.cast(Lifecycle.create(store.plan, input));
    }

    /**
     * Writes a value as {@link Doc#toJson} does: by its stored names, with its populated targets, and under the schema's JSON options.
     *
     * @param value the value
     * @param extras what to add to the stored paths
     * @return the JSON text
     */
    public String toJson(T value, Doc.Include... extras) {
        return Output.toJson(
                store.basePlan, value, model -> store.backend.models().referred(model).basePlan, extras);
    }

    /**
     * Runs the synchronous rules; no hook and no async validator runs.
     *
     * @param value the value
     * @param groups the validation groups or sequences, in place of the model's
     * @return the outcome
     */
    public ValidationResult validateSync(T value, Class<?>... groups) {
        return Lifecycle.validateSync(
                groups.length == 0 ? store.basePlan : ((Plan.Source) store.schema).plan(List.of(groups), false), value);
    }

    /**
     * Runs the validate hooks and all rules.
     *
     * @param value the value
     * @return the value as the hooks left it
     * @throws ValidationException if it is invalid
     */
    public T validate(T value) {
        try {
            return store.type.cast(
                    Lifecycle.validate(store.basePlan, value, Validation.Depth.FULL, ValueValidator.COPYING));
        } catch (ValidationException e) {
            throw ErrorSources.noted(e, store.basePlan);
        }
    }

    /**
     * Validates a value, runs the pre-save hooks and stores it: whole if it is new, and otherwise only what changed. Stored fields that the schema lacks are kept.
     * A record, or an object that Urva has neither loaded nor stored, is compared with the stored document, so all of its fields win; see {@link #modify}.
     *
     * @param value the value
     * @param options a level of checking, {@code groups}, {@code withoutTimestamps}, {@code writeConcern},
     *     {@code withoutValidation} and {@code validateModifiedOnly}
     * @return the stored value, with its id, version and times; a {@code Doc} or mutable object is the one passed in
     * @throws dev.urva.error.VersionConflictException if the stored document has changed in a way that conflicts, or it cannot be known whether an earlier try was stored
     * @throws dev.urva.error.DocumentNotFoundException if it has been deleted
     */
    public T save(T value, Option.Save... options) {
        return requireNonNull(Save.run(store, store.settings(options), value, false, null));
    }

    /**
     * Saves a value that must be new. For a mapped object with an id, this spares the read that {@link #save} makes.
     *
     * @param value the value
     * @param options as for {@link #save}
     * @return the stored value
     */
    public T insert(T value, Option.Save... options) {
        return requireNonNull(Save.run(store, store.settings(options), value, true, null));
    }

    /**
     * Casts loose input into a new value, and inserts it.
     *
     * @param input values by name or dotted path
     * @param options as for {@link #save}
     * @return the stored value
     */
    public T create(Map<String, ?> input, Option.Save... options) {
        return insert(newDocument(input), options);
    }

    /**
     * Changes one document atomically: loads it, applies a function, and saves the result only if the stored document is
     * still the one that was read. If it is not, all of that happens again after a short random pause, up to 200 times. It
     * needs neither a version nor a transaction.
     *
     * @param id the id, or text that casts to it; always a literal
     * @param edit returns the value to store; like the pre-save hooks, it may run more than once
     * @param options {@code passing}, and those of {@link #save}
     * @return the stored value, or empty if there is no such document
     * @throws dev.urva.error.VersionConflictException if other writers came between on every try
     */
    public Optional<T> modify(Object id, UnaryOperator<T> edit, Option.Modify... options) {
        requireNonNull(edit, "edit");
        return new Modification<>(store, store.settings(options)).run(id, edit);
    }

    /**
     * Applies an RFC 7396 merge patch through {@link #modify}: an object is merged, null removes a path, and any other value
     * replaces what is there.
     *
     * @param id the id, or text that casts to it; always a literal
     * @param patch values by Java or stored name, which may come from a request; they are cast, and are literals
     * @param options {@code onlyPaths}, {@code passing}, and those of {@link #save}
     * @return the stored value, or empty if there is no such document
     * @throws dev.urva.error.StrictModeException for an unknown, dotted or {@code $} key, a change of the id or of an immutable or hidden path, or a path outside {@link Options#onlyPaths}
     * @throws dev.urva.error.VersionConflictException if the patch names another version than the stored one
     */
    public Optional<T> patch(Object id, Map<String, ?> patch, Option.Patch... options) {
        return new Modification<>(store, store.settings(options))
                .patch(id, requireNonNull(patch, "patch"), UnaryOperator.identity());
    }

    /**
     * Validates new values and inserts them together. Unless it is {@code unordered()}, one invalid item keeps all from being written.
     *
     * @param values the values
     * @param options {@code passing}, {@code alreadyRewritten}, and those of {@link #saveAll}
     * @return the stored values
     * @throws BatchException if any item failed
     */
    public List<T> insertMany(List<? extends T> values, Option.Batch... options) {
        return batch(values, options).insertMany();
    }

    /**
     * Saves values as {@link #save} does, hooks included, in one bulk write. Mapped objects that have ids are read first, together.
     * Unless it is {@code unordered()}, one invalid item keeps all from being written, and one that fails later ends the batch.
     *
     * @param values the values
     * @param options {@code unordered}, a level of checking, {@code groups}, {@code withoutTimestamps} and {@code writeConcern}
     * @return the stored values, in the same order
     * @throws BatchException if any item failed
     */
    public List<T> saveAll(List<? extends T> values, Option.SaveAll... options) {
        return new SaveBatch<>(store, store.settings(options), values).run(refusalOf(values));
    }

    /**
     * Sends inserts, updates, replacements and deletes together, each cast and checked as it would be alone.
     * Under {@code enforceSchema()}, an ordered batch that updates or replaces is all or nothing if the server has transactions
     * and the ODM has a client. In an unordered batch, each item stands alone.
     *
     * @param requests the driver's write models
     * @param options {@code passing}, {@code alreadyRewritten}, and those of {@link #saveAll}
     * @return what was written
     * @throws BatchException if any item failed
     */
    public BatchResult bulkWrite(List<? extends WriteModel<? extends T>> requests, Option.Batch... options) {
        return batch(requests, options).bulkWrite(BatchResult::new);
    }

    /**
     * Makes a filter from untrusted input: each key must be a declared, selectable path, and each value is a literal.
     *
     * @param input values by path
     * @return the filter
     * @throws dev.urva.error.StrictModeException for any other key
     */
    public Bson matching(Map<String, ?> input) {
        return LiteralFilter.of(store.plan, input);
    }

    /**
     * Finds documents.
     *
     * @param filter which documents
     * @param options {@code sort}, {@code projection}, {@code select}, {@code populate}, {@code skip}, {@code limit},
     *     {@code onUnreadable}, {@code allowDiskUse}, and those of {@link #count}
     * @return a stream in constant memory; close it unless it is read to its end
     */
    public Stream<T> find(Bson filter, Option.Find... options) {
        return reads(options).find(filter);
    }

    /**
     * Finds documents, and loads only the fields of a smaller class.
     *
     * @param <R> the smaller class
     * @param filter which documents
     * @param projection a record or class whose fields are top-level paths of this model
     * @param options {@code sort}, {@code select}, {@code skip}, {@code limit}, {@code onUnreadable}, {@code allowDiskUse}, and
     *     those of {@link #count}
     * @return a stream in constant memory; close it unless it is read to its end
     */
    public <R> Stream<R> find(Bson filter, Class<R> projection, Option.FindAs... options) {
        return reads(options).find(filter, projection);
    }

    /**
     * Finds the first match.
     *
     * @param filter which documents
     * @param options as for {@link #find(Bson, Option.Find...)}
     * @return the document, if there is one
     */
    public Optional<T> findOne(Bson filter, Option.Find... options) {
        return reads(options).findOne(filter);
    }

    /**
     * Finds a document by its id.
     *
     * @param id the id, or text that casts to it; always a literal
     * @param options as for {@link #find(Bson, Option.Find...)}
     * @return the document, if there is one
     */
    public Optional<T> findById(Object id, Option.Find... options) {
        return findOne(store.scope.byId(requireNonNull(id, "id")), options);
    }

    /**
     * Finds one page, by keyset: its cost does not grow with its place, and writes in between shift nothing.
     *
     * @param filter which documents
     * @param size the most documents on the page
     * @param after the token of the previous page, or null for the first
     * @param options {@code sort}, {@code projection}, {@code select}, {@code populate}, {@code onUnreadable},
     *     {@code allowDiskUse}, and those of {@link #count}; the order is {@code sort(..)} and then the id, in the direction of the
     *     last path
     * @return the page
     * @throws IllegalArgumentException if the order gives some row no single place, as with an array
     */
    public Page<T> page(Bson filter, int size, @Nullable String after, Option.Page... options) {
        return reads(options).page(filter, size, after, Page::new);
    }

    /**
     * Counts documents.
     *
     * @param filter which documents
     * @param options {@code where}, {@code collation}, {@code hint}, {@code timeLimit}, {@code readPreference} and {@code passing}
     * @return the number of matches
     */
    public long count(Bson filter, Option.Read... options) {
        return reads(options).count(filter);
    }

    /**
     * Reads the number of documents from the collection's statistics, which is fast but can be off after a crash. Where that cannot
     * serve, it counts: in a session, for a subtype, with a hint, and if a hook adds a filter.
     *
     * @param options as for {@link #count}
     * @return the number
     */
    public long estimatedCount(Option.Read... options) {
        return reads(options).estimateCount();
    }

    /**
     * Populates a path of values that are at hand, as {@link Options#populate(String, Option.Find, Option.Find...)} does in a query.
     *
     * @param values the values
     * @param path the path
     * @param options for the find of its targets
     * @return the populated values: a {@code Doc} or mutable object is the one passed in, and a record may be a copy
     * @throws IllegalArgumentException if a value was loaded without the path
     */
    public List<T> populate(List<? extends T> values, String path, Option.Find... options) {
        values.forEach(store::requireKnown);
        Settings settings = store.settings(OptionValue.populating(path, List.of(options)));
        List<T> populated = new ArrayList<>(values);
        new Populator<>(store, settings).populate(populated);
        return Collections.unmodifiableList(populated);
    }

    /**
     * Populates a path of one value, as {@link #populate(List, String, Option.Find...)} does for several.
     *
     * @param value the value
     * @param path the path
     * @param options for the find of its targets
     * @return the populated value
     */
    public T populate(T value, String path, Option.Find... options) {
        return populate(Collections.singletonList(value), path, options).get(0);
    }

    /**
     * Tells whether any document matches.
     *
     * @param filter which documents
     * @param options as for {@link #count}
     * @return whether there is a match
     */
    public boolean exists(Bson filter, Option.Read... options) {
        return reads(options).exists(filter);
    }

    /**
     * Lists the different values of a path, or of its elements. Null is left out.
     *
     * @param <V> the values' type
     * @param path a dotted path
     * @param valueType the values' class
     * @param filter which documents
     * @param options as for {@link #count}
     * @return the values
     */
    public <V> List<V> distinct(String path, Class<V> valueType, Bson filter, Option.Read... options) {
        return reads(options).distinct(path, valueType, filter);
    }

    /**
     * Runs an aggregation. Only a leading {@code $match} is cast. A hidden path is left out unless a stage names it, and {@code $out} or
     * {@code $merge} on a model's collection is refused.
     *
     * @param <R> the results' type
     * @param pipeline the stages
     * @param resultType the driver's {@code Document} or {@code BsonDocument}, or a record or class
     * @param options {@code where}, {@code collation}, {@code hint}, {@code timeLimit}, {@code readPreference}, {@code passing} and
     *     {@code allowDiskUse}
     * @return a stream in constant memory; close it unless it is read to its end
     */
    public <R> Stream<R> aggregate(List<? extends Bson> pipeline, Class<R> resultType, Option.Aggregate... options) {
        return reads(options).aggregate(pipeline, resultType);
    }

    /**
     * Follows the collection's changes from now on. It needs a replica set.
     *
     * @param options {@code resumeAfter}, {@code startAfter} and {@code onUnreadable}
     * @return an endless stream that waits for each change; close it
     */
    public Stream<Change<T>> watch(Option.Watch... options) {
        return reads(options).watch(Change::new);
    }

    /**
     * Updates the first match, or with {@code multi()} all of them.
     *
     * @param filter which documents
     * @param update the operators; a bare path means {@code $set}
     * @param options {@code multi}, {@code arrayFilters}, and those of {@link #replaceOne}
     * @return the driver's result
     */
    public UpdateResult update(Bson filter, Bson update, Option.Multi... options) {
        return writes.update(oneOrMany(filter, options).updating(update));
    }

    /**
     * Updates the first match.
     *
     * @param filter which documents
     * @param update the operators; a bare path means {@code $set}
     * @param options {@code arrayFilters}, and those of {@link #replaceOne}
     * @return the driver's result
     */
    public UpdateResult updateOne(Bson filter, Bson update, Option.Update... options) {
        return writes.update(query(Event.UPDATE_ONE, filter, options).updating(update));
    }

    /**
     * Updates the first match by a pipeline.
     *
     * @param filter which documents
     * @param pipeline the stages, which are not cast; only {@code enforceSchema()} checks their outcome
     * @param options as for {@link #replaceOne}
     * @return the driver's result
     */
    public UpdateResult updateOne(Bson filter, List<? extends Bson> pipeline, Option.Replace... options) {
        return writes.update(query(Event.UPDATE_ONE, filter, options).withStages(pipeline));
    }

    /**
     * Updates every match. Under {@code enforceSchema()}, nothing is written if a match is seen to become invalid. It is not atomic
     * outside a transaction: if someone else changes a match meanwhile, it may stop part-way with an {@link IllegalStateException}.
     *
     * @param filter which documents
     * @param update the operators; a bare path means {@code $set}
     * @param options {@code arrayFilters}, and those of {@link #replaceOne}
     * @return the driver's result
     */
    public UpdateResult updateMany(Bson filter, Bson update, Option.Update... options) {
        return writes.update(query(Event.UPDATE_MANY, filter, options).updating(update));
    }

    /**
     * Updates every match by a pipeline. Like {@link #updateMany(Bson, Bson, Option.Update...)}, it is not atomic.
     *
     * @param filter which documents
     * @param pipeline the stages, which are not cast; only {@code enforceSchema()} checks their outcome
     * @param options as for {@link #replaceOne}
     * @return the driver's result
     */
    public UpdateResult updateMany(Bson filter, List<? extends Bson> pipeline, Option.Replace... options) {
        return writes.update(query(Event.UPDATE_MANY, filter, options).withStages(pipeline));
    }

    /**
     * Tells which way an update would take under {@code enforceSchema()}, and why. Nothing is written, and no hook runs.
     *
     * @param filter which documents
     * @param update the operators; a bare path means {@code $set}
     * @param options as for {@link #update}
     * @return the way
     * @throws ValidationException if the update would be refused whatever is stored
     */
    public UpdateRoute explainUpdate(Bson filter, Bson update, Option.Multi... options) {
        return new UpdateRoute(writes.route(oneOrMany(filter, options).updating(update)));
    }

    /**
     * Replaces the first match with a validated document. Unlike a save, it drops unknown fields; immutable ones stay.
     * A stale version is a conflict. Another immutable value is refused for a class or a strict schema.
     *
     * @param filter which documents
     * @param replacement the new document
     * @param options {@code upsert}, {@code alreadyRewritten}, a level of checking, {@code groups}, {@code withoutTimestamps}, {@code writeConcern},
     *     {@code collation}, {@code hint}, {@code timeLimit} and {@code passing}
     * @return the driver's result
     */
    public UpdateResult replaceOne(Bson filter, T replacement, Option.Replace... options) {
        return writes.update(query(Event.REPLACE_ONE, filter, options).replacing(replacement));
    }

    /**
     * Updates the first match, and returns it.
     *
     * @param filter which documents
     * @param update the operators; a bare path means {@code $set}
     * @param options {@code arrayFilters}, and those of {@link #findOneAndReplace}
     * @return the document as it was, or with {@code returnUpdated()} as it is; empty if there is none
     */
    public Optional<T> findOneAndUpdate(Bson filter, Bson update, Option.FindAndUpdate... options) {
        return writes.findAndModify(
                query(Event.FIND_ONE_AND_UPDATE, filter, options).updating(update));
    }

    /**
     * Updates the first match by a pipeline, and returns it.
     *
     * @param filter which documents
     * @param pipeline the stages, which are not cast; only {@code enforceSchema()} checks their outcome
     * @param options as for {@link #findOneAndReplace}
     * @return the document as it was, or with {@code returnUpdated()} as it is; empty if there is none
     */
    public Optional<T> findOneAndUpdate(Bson filter, List<? extends Bson> pipeline, Option.FindAndReplace... options) {
        return writes.findAndModify(
                query(Event.FIND_ONE_AND_UPDATE, filter, options).withStages(pipeline));
    }

    /**
     * Replaces the first match as {@link #replaceOne} does, and returns it.
     *
     * @param filter which documents
     * @param replacement the new document
     * @param options {@code returnUpdated}, {@code onInserted}, {@code sort}, {@code projection}, {@code select}, {@code populate},
     *     and those of {@link #replaceOne}
     * @return the document as it was, or with {@code returnUpdated()} as it is; empty if there is none
     */
    public Optional<T> findOneAndReplace(Bson filter, T replacement, Option.FindAndReplace... options) {
        return writes.findAndModify(
                query(Event.FIND_ONE_AND_REPLACE, filter, options).replacing(replacement));
    }

    /**
     * Deletes the first match, and returns it.
     *
     * @param filter which documents
     * @param options {@code sort}, {@code projection}, {@code select}, {@code populate}, and those of {@link #deleteOne}
     * @return the document as it was; empty if there is none
     * @throws dev.urva.error.StoredValueException if the match does not fit the model, and is therefore not deleted
     */
    public Optional<T> findOneAndDelete(Bson filter, Option.FindAndDelete... options) {
        return writes.findAndDelete(query(Event.FIND_ONE_AND_DELETE, filter, options));
    }

    /**
     * Deletes the first match.
     *
     * @param filter which documents
     * @param options {@code collation}, {@code hint}, {@code timeLimit}, {@code passing} and {@code writeConcern}
     * @return the driver's result
     */
    public DeleteResult deleteOne(Bson filter, Option.Delete... options) {
        return writes.delete(query(Event.DELETE_ONE, filter, options));
    }

    /**
     * Deletes the stored document that a save of the value would change, between the {@link Event#DELETE} hooks.
     *
     * @param value the value
     * @param options as for {@link #deleteOne}
     * @return the driver's result, which counts none if it was gone already
     * @throws dev.urva.error.VersionConflictException if the value has a version that guards against stale writes, and another is stored; an unset one counts as 0
     */
    public DeleteResult delete(T value, Option.Delete... options) {
        return writes.delete(value, store.settings(options), new BsonDocument(), result -> {});
    }

    /**
     * Deletes every match.
     *
     * @param filter which documents
     * @param options as for {@link #deleteOne}
     * @return the driver's result
     */
    public DeleteResult deleteMany(Bson filter, Option.Delete... options) {
        return writes.delete(query(Event.DELETE_MANY, filter, options));
    }

    /**
     * Builds the missing indexes. With {@code dropUndeclared()} it then drops those that the schema lacks, and replaces those that
     * it declares differently. A build that fails leaves the old index in place.
     *
     * @param options {@code dropUndeclared}
     * @return the differences that it found
     */
    public IndexDiff syncIndexes(Option.Sync... options) {
        return store.indexes.sync(
                store.session(), store.settings(options).get(Setting.DROP_UNDECLARED), IndexDiff::new);
    }

    /**
     * Finds the stored documents that break the schema, exactly as they are stored: no default is filled in and no value is coerced.
     *
     * @param progress told the number of documents checked so far, after each hundred and at the end
     * @return a stream in constant memory; close it unless it is read to its end
     */
    public Stream<InvalidDocument> audit(LongConsumer progress) {
        return reads().audit(progress, InvalidDocument::new);
    }

    /** {@return the stored documents that break the schema, as {@link #audit(LongConsumer)} finds them} */
    public Stream<InvalidDocument> audit() {
        return audit(checked -> {});
    }

    /**
     * Rewrites the collection into today's form, as {@link #migrate(UnaryOperator, Option.Migrate...)} does with no function.
     *
     * @param options {@code dryRun}, {@code onProgress}, {@code onFailure}, {@code stopWhen} and {@code writeConcern}
     * @return what was done
     */
    public MigrationReport migrate(Option.Migrate... options) {
        return new MigrationReport(Migration.run(store, store.settings(options), null));
    }

    /**
     * Rewrites the collection into today's form: today's names, constants and types, with defaults stored and unmapped fields kept.
     * Each result is validated, and written only if the stored document is unchanged since it was read; if not, it is read again. It
     * runs in constant memory beside other writers, and runs no hooks.
     *
     * @param edit gets each document as it is stored, and returns the one to go on with; it may see a document more than once, and
     *     must leave alone one that it has changed already
     * @param options {@code dryRun}, {@code onProgress}, {@code onFailure}, {@code stopWhen} and {@code writeConcern}
     * @return what was done; a document that could not be mended is reported there, and left as it was
     */
    public MigrationReport migrate(UnaryOperator<Document> edit, Option.Migrate... options) {
        return new MigrationReport(Migration.run(store, store.settings(options), requireNonNull(edit, "edit")));
    }

    /**
     * Creates the collection with its declared options, builds the declared indexes, and returns once they exist. Each call asks the server again, so it works after a drop.
     *
     * @throws UniqueViolationException if stored documents have duplicates
     * @throws IllegalStateException if the collection exists without its declared options
     */
    public void init() {
        // Asking now spares the first write a command.
        store.backend.server().isEmbedded();
        store.indexes.init(store.session());
    }

    /** {@return how the collection's indexes differ from the schema's} Nothing is changed. */
    public IndexDiff diffIndexes() {
        return store.indexes.diff(IndexDiff::new);
    }

    /**
     * Installs the schema's declarative rules as the collection's validator, so that they bind every client. Stored documents are not
     * checked, and one that breaks the rules takes only updates that mend it: audit first. A missing collection is created.
     *
     * @param options {@code replaceValidator}; {@code validationLevel} and {@code validationAction}, which otherwise stay as they are
     * @return what was installed, and which rules could not be
     * @throws IllegalStateException if the collection has a validator that this method did not install
     */
    public JsonSchema syncValidator(Option.Validator... options) {
        JsonSchema rules = store.schema.toJsonSchema();
        store.indexes.installValidator(store.session(), rules.document(), store.settings(options));
        return rules;
    }

    private Reads<T> reads(Option... options) {
        return new Reads<>(store, store.settings(options));
    }

    private QueryContext query(Event<Query> event, Bson filter, Option[] options) {
        return new QueryContext(store, event, store.settings(options), filter);
    }

    private QueryContext oneOrMany(Bson filter, Option[] options) {
        return query(
                store.settings(options).get(Setting.MULTI) ? Event.UPDATE_MANY : Event.UPDATE_ONE, filter, options);
    }

    private BatchRun<T> batch(List<?> items, Option[] options) {
        return new BatchRun<>(store, store.settings(options), items, refusalOf(items));
    }

    private Function<BatchOutcome, RuntimeException> refusalOf(List<?> items) {
        return outcome -> {
            outcome.failures().values().forEach(failure -> ErrorSources.noted(failure, store.basePlan));
            return new BatchException(items.size(), outcome.failures(), outcome);
        };
    }

    @Override
    public String toString() {
        return "Model[" + store.name + " on " + store.collectionName + "]";
    }
}
