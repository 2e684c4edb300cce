package dev.urva.mongo;

import static dev.urva.mongo.internal.settings.Setting.LEVEL;
import static java.util.Objects.requireNonNull;

import com.mongodb.ConnectionString;
import com.mongodb.client.ClientSession;
import com.mongodb.client.MongoClient;
import com.mongodb.client.MongoClients;
import com.mongodb.client.MongoDatabase;
import dev.urva.document.Doc;
import dev.urva.internal.mapping.IgnoredAnnotations;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.CustomScalar;
import dev.urva.internal.scalar.JavaScalars;
import dev.urva.internal.scalar.ScalarType;
import dev.urva.mongo.internal.InternalAccess;
import dev.urva.mongo.internal.query.ClassSettings;
import dev.urva.mongo.internal.read.Linker;
import dev.urva.mongo.internal.session.ServerCapabilities;
import dev.urva.mongo.internal.session.Transactions;
import dev.urva.mongo.internal.settings.Settings;
import dev.urva.mongo.internal.store.Backend;
import dev.urva.mongo.internal.store.KnownModels;
import dev.urva.mongo.internal.store.Store;
import dev.urva.schema.ClassSchema;
import dev.urva.schema.Conventions;
import dev.urva.schema.Schema;
import java.time.Clock;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.bson.codecs.Codec;
import org.jspecify.annotations.Nullable;

/** The entry point: a database, with its models and transactions. Thread-safe. */
public final class Odm implements AutoCloseable {
    static {
        InternalAccess.provide(new InternalAccess(
                odm -> ((Odm) odm).backend,
                odm -> ((Odm) odm).models.all(),
                model -> ((Model<?>) model).store,
                OptionValue::new));
    }

    private final Backend backend;
    private final List<Plugin> plugins;
    private final @Nullable MongoClient ownClient;
    private final KnownModels<Model<?>> models = new KnownModels<>(model -> model.store, type -> derive(type));

    private record Plugin(Consumer<Schema.Builder> forDocuments, Consumer<ClassSchema.Builder<?>> forClasses) {}

    private Odm(Builder builder, MongoDatabase database, @Nullable MongoClient client, boolean ownsClient) {
        ServerCapabilities server = new ServerCapabilities(database, client);
        this.backend = new Backend(
                database,
                server,
                new Transactions(client, database, server),
                builder.clock,
                builder.level,
                builder.autoIndex,
                new ClassSettings(List.copyOf(builder.classSteps), Map.copyOf(builder.converted)),
                models);
        this.plugins = List.copyOf(builder.plugins);
        this.ownClient = ownsClient ? client : null;
    }

    /**
     * Connects with the default settings.
     *
     * @param uri a connection string; the database is the one that it names, or {@code test}
     * @return an ODM that closes its client when it is closed
     */
    public static Odm connect(String uri) {
        return builder(uri).build();
    }

    /**
     * Starts an ODM that has a client of its own.
     *
     * @param uri a connection string; the database is the one that it names, or {@code test}
     * @return a builder
     */
    public static Builder builder(String uri) {
        ConnectionString parsed = parse(uri);
        return new Builder(builder -> {
            MongoClient client = MongoClients.create(parsed);
            String name = Objects.requireNonNullElse(parsed.getDatabase(), "test");
            return new Odm(builder, client.getDatabase(name), client, true);
        });
    }

    /**
     * Starts an ODM on the caller's database. For transactions, also set {@link Builder#client}.
     *
     * @param database the database, whose client is never closed here
     * @return a builder
     */
    public static Builder builder(MongoDatabase database) {
        requireNonNull(database, "database");
        return new Builder(builder -> new Odm(builder, database, builder.client, false));
    }

    private static ConnectionString parse(String uri) {
        try {
            return new ConnectionString(uri);
        } catch (IllegalArgumentException e) {
            // The driver's message may quote the part of the string that holds the password.
            if (uri.contains("@") || uri.contains("?")) {
                throw new IllegalArgumentException(
                        "The connection string is not valid; check its scheme, hosts and options, and percent-encode the user name and password");
            }
            throw e;
        }
    }

    /**
     * Makes a model of documents. References go to the first that is made under a name.
     *
     * @param name what references call it; in lower case and plural, also the collection's name unless the schema gives one
     * @param schema its schema
     * @return the model
     */
    public Model<Doc> model(String name, Schema schema) {
        Plan plan = ((Plan.Source) schema).plan();
        if (name.isEmpty() || plan.isTyped()) {
            throw new IllegalArgumentException("A model of documents needs a name, and a schema from Schema.builder()");
        }
        Schema whole = schema;
        if (!plugins.isEmpty()) {
            Schema.Builder builder = schema.extend();
            plugins.forEach(plugin -> plugin.forDocuments().accept(builder));
            whole = builder.build();
        }
        Model<Doc> model = new Model<>(Store.open(backend, name, whole, Doc.class));
        models.add(name, model);
        return model;
    }

    /**
     * Returns the model of a class, deriving its schema on first use.
     *
     * @param <T> the class
     * @param type a record, a plain class, or the base of a sealed or listed hierarchy
     * @return the first model that was made for the class
     * @throws IllegalArgumentException if a type, a constraint or another mapper's annotation cannot be honoured; the message names the field and the fix
     */
    @SuppressWarnings("unchecked") // A model is registered under its own class.
    public <T> Model<T> model(Class<T> type) {
        return (Model<T>) models.of(type);
    }

    private <T> Model<T> derive(Class<T> type) {
        return open(plugged(schema(type)));
    }

    /**
     * Starts the schema of a class with this ODM's conventions, converters, subtypes and clock, to extend it in code.
     *
     * @param <T> the class
     * @param type as for {@link #model(Class)}
     * @return a builder
     */
    public <T> ClassSchema.Builder<T> schema(Class<T> type) {
        return backend.classes().start(ClassSchema.builder(type).clock(backend.clock()));
    }

    /**
     * Makes the model of a class whose schema was extended in code. References, and {@link #model(Class)}, go to the first that is made
     * for a class.
     *
     * @param <T> the class
     * @param schema its schema
     * @return the model
     */
    public <T> Model<T> model(ClassSchema<T> schema) {
        Model<T> model = open(plugins.isEmpty() ? schema : plugged(schema.extend()));
        models.add(schema.type(), model);
        return model;
    }

    private <T> ClassSchema<T> plugged(ClassSchema.Builder<T> builder) {
        plugins.forEach(plugin -> plugin.forClasses().accept(builder));
        return builder.build();
    }

    private <T> Model<T> open(ClassSchema<T> schema) {
        Plan plan = ((Plan.Source) schema.schema()).plan();
        backend.classes().requireApplied(plan);
        Store<T> store = Store.open(backend, schema.type().getSimpleName(), schema.schema(), schema.type());
        IgnoredAnnotations.requireCollection(plan, store.collectionName);
        Linker.connect(store);
        return new Model<>(store);
    }

    /**
     * Runs work in a transaction, which this ODM's models join on this thread. An exception aborts it. After a transient error
     * the work runs again, with the documents that it saved put back as they were. A nested call joins the outer one.
     *
     * @param <R> the type of the result
     * @param work the work, which may run more than once
     * @return its result
     */
    public <R> R transaction(Supplier<R> work) {
        Transactions transactions = backend.transactions();
        // An index cannot be built on a collection that an open transaction has touched.
        if (transactions.currentSession() == null) {
            models.all().forEach(model -> model.store.indexes.prepare(null));
        }
        return transactions.run(transactions.currentSession(), null, null, work);
    }

    /**
     * Runs work that has no result in a transaction, as {@link #transaction(Supplier)} does.
     *
     * @param work the work, which may run more than once
     */
    public void transaction(Runnable work) {
        transaction(() -> {
            work.run();
            return Boolean.TRUE;
        });
    }

    /** {@return the session of the transaction on this thread, for calls to the plain driver} */
    public Optional<ClientSession> currentSession() {
        return Optional.ofNullable(backend.transactions().currentSession());
    }

    /** {@return the driver's database} */
    public MongoDatabase database() {
        return backend.database();
    }

    /** Closes the client if this ODM opened it. Urva starts no threads of its own. */
    @Override
    public void close() {
        if (ownClient != null) {
            ownClient.close();
        }
    }

    /** Sets an ODM up. Not thread-safe. */
    public static final class Builder {
        private final Function<Builder, Odm> finish;
        private @Nullable MongoClient client;

        @SuppressWarnings("JavaTimeDefaultTimeZone") // Jakarta Validation judges local times in the zone of the JVM.
        private Clock clock = Clock.systemDefaultZone();

        private Settings.@Nullable Level level;
        private boolean autoIndex = true;
        private final List<Consumer<ClassSchema.Builder<?>>> classSteps = new ArrayList<>();
        private final List<Plugin> plugins = new ArrayList<>();
        private final Map<Class<?>, ScalarType> converted = new HashMap<>();

        private Builder(Function<Builder, Odm> finish) {
            this.finish = finish;
        }

        /**
         * Gives the client that the caller's database belongs to, since only a client can start a transaction. Without
         * one, an ordered batch under {@code enforceSchema()} is not all or nothing.
         *
         * @param owner the client, which is never closed here
         * @return this builder
         */
        public Builder client(MongoClient owner) {
            client = requireNonNull(owner, "owner");
            return this;
        }

        /**
         * Sets one level of checking for all models. Without it, records and classes are at {@code enforceSchema()}, and a
         * {@code Schema} is at {@code castOnly()}.
         *
         * @param checking {@code castOnly()}, {@code runValidators()} or {@code enforceSchema()}
         * @return this builder
         */
        public Builder checking(Option.Checking checking) {
            level = Settings.at(Settings.Level.CAST).with(List.of(checking)).get(LEVEL);
            return this;
        }

        /**
         * Sets the clock of timestamps, and of {@code @Past} and its kin in models made from a bare class.
         *
         * @param now the system's, in the JVM's zone, unless set; local dates and times are judged in its zone
         * @return this builder
         */
        public Builder clock(Clock now) {
            clock = requireNonNull(now, "now");
            return this;
        }

        /**
         * Says whether a model's first write builds its indexes and waits for them.
         *
         * @param automatic true unless set
         * @return this builder
         */
        public Builder autoIndex(boolean automatic) {
            autoIndex = automatic;
            return this;
        }

        /**
         * Stores a type as another in every class, as {@link ClassSchema.Builder#converter} does in one. To extend a schema in code,
         * start from {@link Odm#schema}.
         *
         * @param <J> the type in the classes
         * @param <S> the stored type
         * @param javaType the type in the classes
         * @param storedType a single-valued type that Urva knows, such as {@code String} or {@code Long}
         * @param toStored never gets null
         * @param fromStored never gets null; an exception becomes a cast error
         * @return this builder
         */
        public <J, S> Builder converter(
                Class<J> javaType,
                Class<S> storedType,
                Function<? super J, ? extends S> toStored,
                Function<? super S, ? extends J> fromStored) {
            converted.put(javaType, JavaScalars.converted(javaType, storedType, toStored, fromStored));
            return eachClass(schema -> schema.converter(javaType, storedType, toStored, fromStored));
        }

        /**
         * Stores a type through a driver codec in every class.
         *
         * @param codec the codec
         * @return this builder
         */
        public Builder codec(Codec<?> codec) {
            converted.put(codec.getEncoderClass(), CustomScalar.by(codec));
            return eachClass(schema -> schema.codec(codec));
        }

        /**
         * Reads every class by another mapper's conventions, as {@link ClassSchema.Builder#conventions} does with one.
         *
         * @param conventions that mapper's conventions
         * @return this builder
         */
        public Builder conventions(Conventions conventions) {
            requireNonNull(conventions, "conventions");
            return eachClass(schema -> schema.conventions(conventions));
        }

        /**
         * Extends the schema of each class that this ODM derives, also of those that results are projected into.
         *
         * @param step gets each schema before it is built
         * @return this builder
         */
        public Builder eachClass(Consumer<ClassSchema.Builder<?>> step) {
            classSteps.add(requireNonNull(step, "step"));
            return this;
        }

        /**
         * Extends the schema of every model, after what that declares itself. The schema that a model is made from stays as it is, so
         * make documents with the model.
         *
         * @param forDocuments gets the schema of each model of documents
         * @param forClasses gets the schema of each model of a class
         * @return this builder
         */
        public Builder plugin(Consumer<Schema.Builder> forDocuments, Consumer<ClassSchema.Builder<?>> forClasses) {
            plugins.add(
                    new Plugin(requireNonNull(forDocuments, "forDocuments"), requireNonNull(forClasses, "forClasses")));
            return this;
        }

        /**
         * Lists the subtypes of a class or interface that is not sealed, wherever it occurs.
         *
         * @param <B> the base
         * @param base its class
         * @param listed its subtypes
         * @return this builder
         */
        @SafeVarargs
        public final <B> Builder subtypes(Class<B> base, Class<? extends B>... listed) {
            Class<? extends B>[] copy = listed.clone();
            return eachClass(schema -> schema.subtypes(base, copy));
        }

        /** {@return the ODM} */
        public Odm build() {
            return finish.apply(this);
        }
    }
}
