package dev.urva.mongo.internal.driver;

import static java.util.Objects.requireNonNull;

import com.mongodb.client.ClientSession;
import com.mongodb.client.MongoCollection;
import dev.urva.error.ValidationException;
import dev.urva.error.ValidationResult;
import dev.urva.internal.engine.Blueprint;
import dev.urva.internal.engine.ByteEncoder;
import dev.urva.internal.engine.DocImpl;
import dev.urva.internal.engine.Node;
import dev.urva.internal.engine.Plan;
import dev.urva.internal.engine.PlanCodec;
import dev.urva.internal.engine.Reading;
import dev.urva.internal.engine.Validation;
import dev.urva.internal.scalar.Bsons;
import dev.urva.mongo.internal.CollectionNames;
import dev.urva.mongo.internal.DeclaredIndexes;
import dev.urva.mongo.internal.FilterCaster;
import dev.urva.mongo.internal.LiteralFilter;
import dev.urva.mongo.internal.ModelCodecs;
import dev.urva.mongo.internal.WeakNotes;
import dev.urva.schema.Schema;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonObjectId;
import org.bson.BsonString;
import org.bson.RawBsonDocument;
import org.bson.codecs.BsonDocumentCodec;
import org.bson.codecs.configuration.CodecRegistries;
import org.bson.codecs.configuration.CodecRegistry;
import org.bson.types.ObjectId;
import org.jspecify.annotations.Nullable;

/** What the operations of one model share: its plan, its collection, and the session that they run in. */
public final class Store<T> {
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

    public final Projector projector;
    public final @Nullable ClientSession boundSession;

    private Store(
            Backend backend,
            String name,
            Schema schema,
            Class<T> type,
            @Nullable Store<?> parent,
            Plan plan,
            @Nullable ClientSession session) {
        this.backend = backend;
        this.name = name;
        this.schema = schema;
        this.type = type;
        this.plan = plan;
        boundSession = session;
        basePlan = parent == null ? plan : parent.basePlan;
        collectionName = parent != null
                ? parent.collectionName
                : Objects.requireNonNullElseGet(plan.spec().collection, () -> CollectionNames.of(name));
        boolean samePlan = parent != null && parent.plan == plan;
        codecs = parent != null && samePlan
                ? parent.codecs
                : new ModelCodecs(plan, backend.database().getCodecRegistry());
        projector = parent != null && samePlan ? parent.projector : new Projector(codecs, collectionName);
        codec = new PlanCodec<>(basePlan, type, collectionName);
        CodecRegistry registry = CodecRegistries.fromRegistries(CodecRegistries.fromCodecs(codec), codecs);
        typed = backend.database().getCollection(collectionName, type).withCodecRegistry(registry);
        raw = typed.withDocumentClass(RawBsonDocument.class);

        indexes = parent != null ? parent.indexes : new IndexKeeper(backend, collectionName, codecs);
        pendingWrites = parent != null ? parent.pendingWrites : new WeakNotes<>();
    }

    public static <T> Store<T> open(Backend backend, String name, Schema schema, Class<T> type) {
        return new Store<>(backend, name, schema, type, null, ((Plan.Source) schema).plan(), null);
    }

    public Store<T> withSession(@Nullable ClientSession session) {
        return session == boundSession ? this : new Store<>(backend, name, schema, type, this, plan, session);
    }

    public <S> Store<S> narrowedTo(Plan variant, Class<S> subtype) {
        return new Store<>(backend, name, schema, subtype, this, variant, boundSession);
    }

    public Settings settings() {
        return new Settings(backend.level());
    }

    public @Nullable ClientSession session() {
        return boundSession != null ? boundSession : backend.transactions().currentSession();
    }

    public Wire<T> wire(Settings settings) {
        return new Wire<>(this, settings);
    }

    /** Returns the time of one operation, read when it is first needed. */
    public Supplier<Instant> now() {
        AtomicReference<Instant> once = new AtomicReference<>();
        return () -> once.updateAndGet(
                known -> known != null ? known : backend.clock().instant());
    }

    /** Casts a filter, and narrows it to this model's subtype. */
    public BsonDocument castFilter(BsonDocument filter) {
        BsonDocument cast = FilterCaster.cast(planFor(filter), filter);
        return plan == basePlan ? cast : FilterCaster.both(cast, DeclaredIndexes.filterOf(plan));
    }

    /** A filter that names one subtype makes that subtype's plan the one in force. */
    public Plan planFor(BsonDocument filter) {
        Blueprint spec = plan.spec();
        return spec.variants.isEmpty()
                ? plan
                : spec.variants.getOrDefault(Bsons.plain(filter.get(spec.discriminatorKey)), plan);
    }

    /** Returns the filter for a document's id, as the caller gave it. */
    public BsonDocument byId(Object id) {
        Node node = plan.resolve(Plan.ID).node();
        BsonDocument filter = node == null
                ? new BsonDocument(Plan.ID, new BsonDocument("$eq", codecs.renderValue(id)))
                : LiteralFilter.of(plan, Map.of(Plan.ID, id));
        if (!plan.isTyped()
                || !(filter.getDocument(Plan.ID).get("$eq") instanceof BsonString text)
                || !ObjectId.isValid(text.getValue())) {
            return filter;
        }
        // Spring Data stores a String id as an ObjectId where it can.
        return new BsonDocument(
                Plan.ID,
                new BsonDocument("$in", new BsonArray(List.of(text, new BsonObjectId(new ObjectId(text.getValue()))))));
    }

    public void requireOwn(Object value) {
        Plan own = basePlan.planOf(requireNonNull(value, "The document must not be null"));
        if ((own != plan && !plan.spec().variants.containsValue(own))
                || (value instanceof DocImpl doc && doc.isEmbedded())) {
            throw new IllegalArgumentException(
                    "The document is embedded, or belongs to another schema than that of model `" + name + "`");
        }
    }

    public RawBsonDocument toBytes(Object value) {
        return ByteEncoder.encode(basePlan, value);
    }

    public BsonDocument toTree(Object value) {
        return toBytes(value).decode(new BsonDocumentCodec());
    }

    /** Validates a stored document exactly as it stands. */
    public ValidationResult check(RawBsonDocument stored) {
        return Validation.of(
                basePlan, PlanCodec.readUnchecked(basePlan, stored, Reading.EXACT), Validation.Depth.STORED);
    }

    /** Runs a checked write, so that under {@code enforceSchema()} a violation also ends the caller's transaction. */
    public <R> R guarded(Settings settings, Supplier<R> write) {
        try {
            return write.get();
        } catch (ValidationException e) {
            throw refused(settings, e);
        }
    }

    /** Returns the violation, having ended the caller's transaction where {@link #guarded} would. */
    public RuntimeException refused(Settings settings, RuntimeException violation) {
        if (settings.enforces()) {
            backend.transactions().doom(session(), violation);
        }
        return violation;
    }
}
