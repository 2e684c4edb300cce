package dev.urva.mongo.internal.store;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.mongodb.client.ClientSession;
import com.mongodb.client.MongoCollection;
import com.mongodb.client.MongoDatabase;
import dev.urva.hook.QueryOption;
import dev.urva.internal.codec.Decoder;
import dev.urva.internal.codec.Encoder;
import dev.urva.internal.codec.PlanCodec;
import dev.urva.internal.lifecycle.Stamper;
import dev.urva.internal.plan.Nodes;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.track.DocImpl;
import dev.urva.mongo.internal.index.IndexKeeper;
import dev.urva.mongo.internal.names.KnownPaths;
import dev.urva.mongo.internal.query.ModelCodecs;
import dev.urva.mongo.internal.query.Projector;
import dev.urva.mongo.internal.scope.ModelScope;
import dev.urva.mongo.internal.session.Transactions;
import dev.urva.mongo.internal.settings.Setting;
import dev.urva.mongo.internal.settings.Settings;
import dev.urva.mongo.internal.store.Baselines.Baseline;
import dev.urva.schema.Schema;
import java.time.Clock;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.bson.BsonDocument;
import org.bson.BsonValue;
import org.bson.RawBsonDocument;
import org.bson.codecs.configuration.CodecRegistries;
import org.bson.codecs.configuration.CodecRegistry;
import org.jspecify.annotations.Nullable;

/** What the operations of one model share: its plan, its collection, and the session that they run in. */
public final class Store<T> {
    private static final int SAMPLES = 10;

    public final Backend backend;
    public final String name;
    public final String collectionName;
    public final Schema schema;
    public final Class<T> type;

    /** The plan of the whole collection. */
    public final Plan basePlan;

    /** The plan of this model: the base, or one of its subtypes. */
    public final Plan plan;

    public final ModelCodecs codecs;
    public final PlanCodec<T> codec;
    public final MongoCollection<T> typed;
    public final MongoCollection<RawBsonDocument> raw;

    public final IndexKeeper indexes;
    /** The notes on mapped objects whose last write has an outcome that is not known yet. */
    public final WeakNotes<Object> pendingWrites;

    public final RecentLoads loads;
    public final Baselines baselines;
    public final Projector projector;
    public final ModelScope scope;

    public final @Nullable ClientSession boundSession;
    private final Map<Plan, Store<T>> regrouped = new ConcurrentHashMap<>();
    private final boolean keepsBaselines;

    private Store(
            Backend backend,
            String name,
            Schema schema,
            Class<T> type,
            @Nullable Store<?> parent,
            Plan basePlan,
            Plan plan,
            @Nullable ClientSession session) {
        this.backend = backend;
        this.name = name;
        this.schema = schema;
        this.type = type;
        this.plan = plan;
        boundSession = session;
        this.basePlan = basePlan;
        collectionName = parent != null
                ? parent.collectionName
                : Objects.requireNonNullElseGet(plan.spec.collection, () -> CollectionNames.of(name));
        boolean samePlan = parent != null && parent.plan == plan;
        MongoDatabase database = backend.database();
        codecs = parent != null && samePlan
                ? parent.codecs
                : new ModelCodecs(
                        plan, database.getCodecRegistry(), backend.classes().converted());
        projector = parent != null && samePlan
                ? parent.projector
                : new Projector(codecs, collectionName, backend.classes());
        scope = new ModelScope(basePlan, plan, codecs, this::someStored);

        codec = new PlanCodec<>(basePlan, type, collectionName);
        CodecRegistry registry = CodecRegistries.fromRegistries(CodecRegistries.fromCodecs(codec), codecs);
        typed = database.getCollection(collectionName, type).withCodecRegistry(registry);
        raw = typed.withDocumentClass(RawBsonDocument.class);

        indexes = parent != null
                ? parent.indexes
                : new IndexKeeper(database, collectionName, backend.transactions(), backend.autoIndex(), codecs);
        pendingWrites = parent != null ? parent.pendingWrites : new WeakNotes<>();
        loads = parent != null ? parent.loads : new RecentLoads();
        baselines = parent != null ? parent.baselines : backend.models().baselinesOf(collectionName);
        keepsBaselines = parent != null
                ? parent.keepsBaselines
                : Nodes.plansOf(basePlan.root()).anyMatch(Baselines::areKeptFor);
    }

    public static <T> Store<T> open(Backend backend, String name, Schema schema, Class<T> type) {
        Plan plan = ((Plan.Source) schema).plan();
        backend.classes().requireUuidForm(name, plan, backend.database().getCodecRegistry());
        for (String path : plan.spec.shardKey) {
            new KnownPaths(plan).require(path, "A save reads the shard key, so declare its paths");
        }
        return new Store<>(backend, name, schema, type, null, plan, plan, null);
    }

    private List<RawBsonDocument> someStored(BsonDocument filter) {
        return driver(settings().with(Setting.LIMIT, SAMPLES)).matches(filter).list(SAMPLES);
    }

    public Store<T> withSession(@Nullable ClientSession session) {
        return session == boundSession ? this : new Store<>(backend, name, schema, type, this, basePlan, plan, session);
    }

    public <S> Store<S> narrowedTo(Plan variant, Class<S> subtype) {
        return new Store<>(backend, name, schema, subtype, this, basePlan, variant, boundSession);
    }

    /** Returns the store whose plans have the rules that an operation's updates and later saves must keep. */
    public Store<T> forWrites(Settings settings) {
        Plan rules = rules(settings, false);
        return rules == basePlan ? this : regrouped.computeIfAbsent(rules, this::withRules);
    }

    private Store<T> withRules(Plan rules) {
        Plan own = rules.spec.variants.getOrDefault(plan.spec.discriminatorValue, rules);
        return new Store<>(backend, name, schema, type, this, rules, own, boundSession);
    }

    /** Returns the plan of the whole collection with the rules that an operation's inserts, or its other writes, must keep. */
    public Plan rules(Settings settings, boolean inserting) {
        return ((Plan.Source) schema).plan(settings.get(Setting.GROUPS), inserting);
    }

    /** Returns the store of the model that a reference names, in this one's session. */
    public Store<?> referred(Object model) {
        return backend.models().referred(model).withSession(boundSession);
    }

    /** Returns the settings of a call with these options. */
    public Settings settings(QueryOption... options) {
        Settings.Level byDefault = plan.isTyped() ? Settings.Level.OUTCOME : Settings.Level.CAST;
        return Settings.at(requireNonNullElse(backend.level(), byDefault)).with(Arrays.asList(options));
    }

    /** Lowers the default level for a save that is told to skip validation, or some of it. A level that the call or the ODM names stays. */
    public Settings forSave(Settings settings) {
        boolean skips = settings.get(Setting.SKIP_VALIDATION)
                || settings.get(Setting.MODIFIED_ONLY)
                || !plan.spec.validateBeforeSave;
        return skips && backend.level() == null ? settings.lowered() : settings;
    }

    /** Returns what stamps one operation, with one time, which is read when it is first needed. */
    public Stamper stamper(Settings settings) {
        AtomicReference<Instant> once = new AtomicReference<>();
        Clock clock = backend.clock();
        return new Stamper(
                () -> once.updateAndGet(known -> known != null ? known : clock.instant()),
                settings.get(Setting.STAMPS));
    }

    public @Nullable ClientSession session() {
        return boundSession != null ? boundSession : backend.transactions().currentSession();
    }

    public boolean isInTransaction() {
        return Transactions.isActive(session());
    }

    /** Whether a transaction is running that the caller started, and whose end we never see. */
    public boolean isInCallersTransaction() {
        return backend.transactions().isCallers(session());
    }

    public DriverCalls driver(Settings settings) {
        return new DriverCalls(this, settings);
    }

    /** Makes a mapped object of a whole document. {@code finish} runs its load hooks, and returns the object that the caller gets. */
    public T load(RawBsonDocument stored, Decoder.@Nullable Links links, UnaryOperator<Object> finish) {
        if (!keepsBaselines) {
            return loaded(finish.apply(codec.read(stored, links)));
        }
        boolean[] mayVary = {false};
        T decoded = codec.read(stored, links, () -> mayVary[0] = true);
        BsonDocument shown = mayVary[0] ? storedFormOf(decoded) : null;
        Object value = finish.apply(decoded);
        if (basePlan.planOf(value).binding.isMutable()) {
            baselines.add(value, new Baseline(stored, shown == null || shown.isEmpty() ? null : shown));
        }
        return loaded(value);
    }

    /** A record without a version could otherwise not be told from a new one. */
    private T loaded(Object value) {
        if (basePlan.spec.optimisticConcurrency
                && !basePlan.planOf(value).binding.isMutable()
                && lacksVersion(value)) {
            baselines.noteUnversioned(basePlan, value);
        }
        return type.cast(value);
    }

    private boolean lacksVersion(Object value) {
        Plan own = basePlan.planOf(value);
        String key = own.spec.versionKey;
        return !(own.valueOf(value, key) instanceof Number version)
                || (version.longValue() == 0 && own.nodes[own.slotOf(key)].declared.primitive);
    }

    /** Returns a value in stored form; empty if it has none as it stands. */
    public BsonDocument storedFormOf(Object value) {
        try {
            return Encoder.encode(basePlan, value);
        } catch (RuntimeException unfit) {
            // Validation reports it, or a hook mends it.
            return new BsonDocument();
        }
    }

    /** Returns the stored forms that may load as an id, the likeliest first. */
    public List<BsonValue> formsOfId(Object id) {
        BsonValue loadedFrom = loads.olderFormOf(id);
        List<BsonValue> forms = scope.allFormsOf(id);
        return loadedFrom == null
                ? forms
                : Stream.concat(Stream.of(loadedFrom), forms.stream()).toList();
    }

    /** Returns the conditions on the shard keys of some values. */
    public BsonDocument shardKeyOf(List<?> values) {
        return basePlan.spec.shardKey.isEmpty()
                ? new BsonDocument()
                : scope.shardKeyOf(values.stream().map(this::storedFormOf).toList());
    }

    /** Throws unless a value may take the place of a stored document. */
    public void requireOwn(Object value) {
        requireKnown(value);
        baselines.partials.requireRestKept(this, value, value, null, null, false);
    }

    /** Throws unless a value is a whole document of this model. */
    public void requireKnown(Object value) {
        Plan own = basePlan.planOf(requireNonNull(value, "The document must not be null"));
        if ((own != plan && !plan.spec.variants.containsValue(own))
                || (value instanceof DocImpl live && live.holder() != null)) {
            throw new IllegalArgumentException(
                    "The document is embedded, or belongs to another schema than that of model `" + name + "`");
        }
    }
}
