package dev.urva.mongo.internal.spi;

import com.mongodb.client.result.DeleteResult;
import dev.urva.document.Doc;
import dev.urva.document.Ref;
import dev.urva.internal.cast.Caster;
import dev.urva.internal.codec.Decoder;
import dev.urva.internal.lifecycle.Lifecycle;
import dev.urva.internal.mapping.MappedPath;
import dev.urva.internal.path.ErrorSources;
import dev.urva.internal.plan.Declaration;
import dev.urva.internal.plan.Miscast;
import dev.urva.internal.plan.NoValue;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.plan.ScalarNode;
import dev.urva.internal.plan.Slots;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.scalar.Numbers;
import dev.urva.internal.scalar.ScalarType;
import dev.urva.internal.text.Regexes;
import dev.urva.internal.track.LoadedRef;
import dev.urva.internal.track.Output;
import dev.urva.internal.track.Selection;
import dev.urva.internal.validate.Validation;
import dev.urva.mongo.Model;
import dev.urva.mongo.Odm;
import dev.urva.mongo.Option;
import dev.urva.mongo.internal.InternalAccess;
import dev.urva.mongo.internal.filter.Clauses;
import dev.urva.mongo.internal.filter.FormerForms;
import dev.urva.mongo.internal.names.KnownPaths;
import dev.urva.mongo.internal.query.CastReport;
import dev.urva.mongo.internal.query.ClassSettings;
import dev.urva.mongo.internal.read.Reads;
import dev.urva.mongo.internal.save.Modification;
import dev.urva.mongo.internal.session.Transactions;
import dev.urva.mongo.internal.settings.Setting;
import dev.urva.mongo.internal.settings.Settings;
import dev.urva.mongo.internal.store.Store;
import dev.urva.mongo.internal.update.Writes;
import dev.urva.mongo.internal.write.Effect;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.bson.BsonDocument;
import org.bson.BsonInt32;
import org.bson.BsonString;
import org.bson.BsonValue;
import org.bson.RawBsonDocument;
import org.bson.codecs.configuration.CodecRegistry;
import org.bson.conversions.Bson;
import org.jspecify.annotations.Nullable;

/** What a repository needs of a {@link Model} that the public API does not offer. Thread-safe. */
public record ModelAccess<T>(Model<T> model, Store<T> store) {
    @SuppressWarnings("unchecked") // A model and its store are of one type.
    public ModelAccess(Model<T> model) {
        this(model, (Store<T>) InternalAccess.get().storeOfModel().apply(model));
    }

    /** Returns the models that an ODM has made so far. */
    public static List<ModelAccess<?>> modelsOf(Odm odm) {
        return InternalAccess.get().modelsOfOdm().apply(odm).stream()
                .<ModelAccess<?>>map(each -> new ModelAccess<>((Model<?>) each))
                .toList();
    }

    public static Transactions transactionsOf(Odm odm) {
        return InternalAccess.get().backendOfOdm().apply(odm).transactions();
    }

    public static boolean storesLegacyUuids(CodecRegistry registry) {
        return ClassSettings.legacyUuidsOf(registry) != null;
    }

    /** Returns a JSON fraction in the type that keeps its digits and its scale. */
    public static Number jsonNumber(String text) {
        return Numbers.ofJson(text);
    }

    /** Returns a pattern that matches just this text. */
    public static String quoted(String text) {
        return Regexes.literal(text);
    }

    /** Returns a filter that asks for both, without an {@code $and} unless they share a key. */
    public static BsonDocument and(BsonDocument first, BsonDocument second) {
        return Clauses.both(first, second);
    }

    /** Returns the class whose paths an error names; null if that is not known. */
    public static @Nullable MappedPath sourceOf(Throwable error) {
        Plan plan = ErrorSources.planOf(error);
        return plan == null ? null : new MappedPath(plan.root());
    }

    /** Returns what JSON shows of a document: all but its hidden paths. */
    public static Object shown(Doc doc) {
        return Output.shown(doc);
    }

    /** Returns what JSON shows of a reference: its target if that was populated, or else its id. */
    public static Object shown(Ref<?> ref) {
        return ref instanceof LoadedRef loaded && loaded.isPopulated()
                ? loaded.get().orElse(ref.id())
                : ref.id();
    }

    public static Option hint(String indexName) {
        return (Option) InternalAccess.get().option().apply(settings -> settings.with(Setting.HINT_NAME, indexName));
    }

    /** Makes a save stamp an object and raise its version even if nothing else has changed. */
    public static Option.Save stampingUnchanged() {
        return (Option.Save)
                InternalAccess.get().option().apply(settings -> settings.with(Setting.STAMPS_UNCHANGED, true));
    }

    public Class<T> type() {
        return store.type;
    }

    /** Returns the class of the whole collection, even where the model is narrowed to a subtype. */
    public MappedPath base() {
        return new MappedPath(store.basePlan.root());
    }

    public MappedPath root() {
        return new MappedPath(store.plan.root());
    }

    /** Casts a value to its stored form. Throws a {@code ValidationException} for {@code path} if it does not fit. */
    public BsonValue cast(String path, ScalarType type, Object value) {
        CastReport report = new CastReport(store.plan);
        BsonValue stored = report.stored(path, new ScalarNode(new Declaration(), type), false, value);
        report.throwIfFailed();
        return stored;
    }

    /** Returns a value as it would stand in a filter, before a path casts it. */
    public BsonValue render(@Nullable Object value) {
        return store.codecs.renderValue(value);
    }

    /** Returns a sort or projection with stored names in place of Java ones. */
    public BsonDocument storedKeys(Bson keys) {
        return store.codecs.renderKeys(keys);
    }

    /** Throws if a filter names a path that the class lacks. */
    public void requireKnownInFilter(BsonDocument filter) {
        new KnownPaths(store.plan).inFilter(filter);
    }

    /** The same for a sort or a projection. */
    public void requireKnownInKeys(BsonDocument keys) {
        store.codecs.renderKnownKeys(Selection.dotted(keys));
    }

    /** The same for the operators of an update. */
    public void requireKnownInUpdate(BsonDocument update) {
        KnownPaths known = new KnownPaths(store.plan);
        for (Effect effect : Effect.of(update)) {
            if (!FormerForms.removesOld(store.plan, effect.operator(), effect.path())) {
                known.require(effect.path(), "An update names only fields of the entity");
            }
            known.inOperand(effect.operator(), effect.path(), effect.operand());
        }
    }

    /** Throws if a stage writes to the collection of a model. */
    public void requireNoModelWritten(BsonDocument stage) {
        store.backend.aggregation().requireNoModelWritten(stage);
    }

    /** Returns the filter for the documents that name the model's class or one below it; empty if none is named. */
    public BsonDocument filterByClass() {
        String key = store.plan.spec.discriminatorKey;
        Stream<Plan> classes =
                store.plan.spec.variants.isEmpty() ? Stream.of(store.plan) : store.plan.spec.variants.values().stream();
        // The name is a constant of the binding, which reads no object for it.
        List<BsonString> names = classes.filter(each -> each.slotOf(key) >= 0)
                .map(each -> new BsonString(String.valueOf(each.binding.get(each, each.slotOf(key)))))
                .toList();
        return key == null || names.isEmpty() ? new BsonDocument() : Clauses.in(key, names);
    }

    public BsonDocument filterById(Object id) {
        return store.scope.byId(id);
    }

    /** Returns the projection of some stored paths, under their former names too. */
    public BsonDocument projectionOf(Collection<String> paths) {
        return store.projector.projectionOf(paths);
    }

    /** Gives the projected values of each match by Java name, and makes no objects. */
    public Stream<Map<String, @Nullable Object>> findFields(Bson filter, BsonDocument projection, Option... options) {
        return reads(options)
                .findPart(
                        filter,
                        projection,
                        (stored, linker) -> byName(Decoder.readSlots(store.basePlan, stored, linker), stored));
    }

    /** Gives objects that have only the projected fields, and that the model refuses to store over the others. */
    public Stream<T> findPartial(Bson filter, BsonDocument projection, Option... options) {
        return reads(options).findPart(filter, projection, (stored, linker) -> {
            T value = store.type.cast(Lifecycle.loaded(store.plan, store.codec.read(stored, linker)));
            store.baselines.partials.noteProjected(store.basePlan, value);
            return value;
        });
    }

    /** Gives the id of each match as it is stored. */
    public Stream<BsonValue> findIds(Bson filter, Option... options) {
        BsonDocument idOnly = new BsonDocument(Plan.ID, new BsonInt32(1));
        return reads(options).findStored(filter, idOnly, batch -> Bsons.map(batch, each -> each.get(Plan.ID)));
    }

    /** Gives the results of a pipeline as the model's objects, which have been through their load hooks. */
    public Stream<Object> aggregate(List<BsonDocument> pipeline, Option... options) {
        return reads(options)
                .aggregate(
                        pipeline,
                        store.basePlan,
                        stored -> store.load(stored, null, decoded -> Lifecycle.loaded(store.plan, decoded)));
    }

    /** As {@link Model#patch}, but {@code then} gets the patched value and returns the one to save. */
    public Optional<T> patch(Object id, Map<String, ?> patch, UnaryOperator<T> then, Option... options) {
        Settings settings = store.settings(options);
        return new Modification<>(store.forWrites(settings), settings).patch(id, patch, then);
    }

    /** As {@link Model#delete}, if the document meets a condition. If {@code check} throws, the error hooks run. */
    public void delete(T value, BsonDocument condition, Consumer<DeleteResult> check) {
        new Writes<>(store).delete(value, store.settings(), condition, check);
    }

    /** Builds the automatic indexes ahead of need. A failure is left for the next write to throw. */
    public void prepareIndexes() {
        store.indexes.prepare(store.session());
    }

    /** Returns once the automatic indexes exist, or must wait for a migration, and throws if they cannot be built. */
    public void awaitIndexes() {
        store.indexes.awaitUnlessUnmigrated(store.session());
    }

    /** Whether the running transaction will begin again if this error reaches it unchanged. */
    public boolean restartsTransaction(RuntimeException error) {
        return Transactions.isTransient(error) && store.backend.transactions().isRepeatable(store.session());
    }

    /** Notes that the paths in an error are this model's, so that their Java names can be found. */
    public RuntimeException attributed(RuntimeException error) {
        return ErrorSources.noted(error, store.basePlan);
    }

    private Map<String, @Nullable Object> byName(Slots slots, RawBsonDocument stored) {
        Plan plan = slots.plan;
        Map<String, @Nullable Object> values = new HashMap<>();
        for (int slot = 0; slot < plan.nodes.length; slot++) {
            Declaration declared = plan.nodes[slot].declared;
            Object value = slots.values[slot];
            if (value instanceof Miscast) {
                throw store.codec.unfit(
                        Bsons.plain(stored.get(Plan.ID)),
                        Validation.castErrors(plan.names[slot], plan.nodes[slot], value, declared.sensitive),
                        null);
            }
            value = value == NoValue.ABSENT && !declared.generated ? Caster.defaultOf(plan.nodes[slot], 1) : value;
            value = value == NoValue.ABSENT && declared.loadedDefault != null
                    ? Caster.cast(plan.nodes[slot], declared.loadedDefault, 1)
                    : value;
            values.put(plan.javaNameOf(plan.names[slot]), value == NoValue.ABSENT ? declared.zero : value);
        }
        return values;
    }

    private Reads<T> reads(Option[] options) {
        return new Reads<>(store, store.settings(options));
    }
}
