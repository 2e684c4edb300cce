package dev.urva.mongo.internal.index;

import com.mongodb.ErrorCategory;
import com.mongodb.MongoException;
import com.mongodb.MongoServerException;
import com.mongodb.client.ClientSession;
import com.mongodb.client.MongoDatabase;
import dev.urva.error.UniqueViolationException;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.plan.ResolvedPath;
import dev.urva.mongo.internal.query.ModelCodecs;
import dev.urva.mongo.internal.session.ServerCapabilities;
import dev.urva.mongo.internal.session.Transactions;
import dev.urva.mongo.internal.settings.Settings;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BiFunction;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.bson.BsonDocument;
import org.jspecify.annotations.Nullable;

/**
 * Knows the indexes of one collection, and holds writes back until the automatic ones exist. A build waits for every transaction that has
 * touched the collection, and other writers queue behind it, so inside such a transaction it gets one short try and no more.
 */
public final class IndexKeeper {
    /** A failed automatic build, and when it failed. */
    private record Failure(RuntimeException error, long nanos) {}

    private static final Pattern INDEX_NAME = Pattern.compile(" index: (.+?) (?:collation: |dup key: )");

    /** How long a failed build is left alone, unless a write needs it. */
    private static final Duration REST = Duration.ofSeconds(30);

    public final Catalog catalog;
    private final Transactions transactions;
    public final Plan plan;
    private final List<BsonDocument> declared;

    /** Those of them without which nothing is written. */
    private final List<BsonDocument> required;

    private final RenamedKeys renamed;
    private final BsonDocument options;

    /** The automatic build: null until it starts, and again after it fails. */
    private final AtomicReference<FutureTask<Boolean>> build = new AtomicReference<>();

    private final boolean automatic;

    private volatile boolean isBuilt;
    private volatile @Nullable Failure failure;

    public IndexKeeper(
            MongoDatabase database,
            String collection,
            Transactions transactions,
            boolean automatic,
            ModelCodecs codecs) {
        this.transactions = transactions;
        this.catalog = new Catalog(database, collection, false);
        this.plan = codecs.plan;

        this.declared = DeclaredIndexes.of(codecs);
        this.required =
                declared.stream().filter(index -> !UniqueByValue.is(index)).toList();
        this.renamed = new RenamedKeys(catalog, plan, declared);
        this.options = CollectionSetup.declaredBy(plan);
        this.automatic = automatic;
        isBuilt = !automatic && renamed.renamed().isEmpty();
    }

    /** Whether a write has no build to wait for. */
    public boolean isReady() {
        return isBuilt || (declared.isEmpty() && options.isEmpty());
    }

    private Catalog catalogFor(@Nullable ClientSession session) {
        return new Catalog(catalog.database(), catalog.collection(), Transactions.mayHoldLocks(session));
    }

    public void installValidator(@Nullable ClientSession session, BsonDocument rules, Settings settings) {
        CollectionSetup setup = new CollectionSetup(catalogFor(session), options);
        setup.create();
        setup.installValidator(rules, settings);
    }

    /** Builds what is missing. A migration that is due is left for the next write to ask for, so that a program can get to it. */
    public void init(@Nullable ClientSession session) {
        Catalog through = catalogFor(session);
        new CollectionSetup(through, options).create();
        if (!declared.isEmpty()) {
            change(new IndexBuild(through, required)::run);
            supported().stream().filter(UniqueByValue::is).forEach(index -> UniqueByValue.build(through, index));
        }
        if (renamed.refusal() == null) {
            isBuilt = true;
        }
    }

    /** The embedded server has no partial indexes, and would take absent objects for equal ones. */
    private List<BsonDocument> supported() {
        return required.size() < declared.size() && new ServerCapabilities(catalog.database(), null).isEmbedded()
                ? required
                : declared;
    }

    /** Reports the names of the declared indexes that do not exist, and of the existing ones that are not declared. */
    public <R> R diff(BiFunction<List<String>, List<String>, R> report) {
        return swap(null).difference(report);
    }

    private IndexSwap swap(@Nullable ClientSession session) {
        return new IndexSwap(catalogFor(session), supported(), List.copyOf(plan.spec.shardKey));
    }

    public <R> R sync(
            @Nullable ClientSession session, boolean dropUndeclared, BiFunction<List<String>, List<String>, R> report) {
        IndexSwap swap = swap(session);
        R found = swap.difference(report);
        if (dropUndeclared) {
            new CollectionSetup(catalogFor(session), options).create();
            change(swap::run);
        }
        init(session);
        return found;
    }

    /** Runs a migration under unique indexes that pass over the documents with the other name, and then builds the declared ones. */
    public <R> R migrating(Supplier<R> migration) {
        renamed.beginMigration();
        R result = migration.get();
        if (!renamed.renamed().isEmpty()) {
            failure = null;
            prepare(null);
            renamed.endMigration();
        }
        return result;
    }

    /** As {@link #await}, but where a migration must come first, the program can go on to run it. */
    public void awaitUnlessUnmigrated(@Nullable ClientSession session) {
        try {
            await(session);
        } catch (RenamedKeys.Unmigrated e) {
            Catalog.LOG.warn("Writes are refused. {}", e.getMessage());
        }
    }

    private void change(Runnable commands) {
        try {
            commands.run();
        } catch (MongoServerException e) {
            if (ErrorCategory.fromErrorCode(e.getCode()) != ErrorCategory.DUPLICATE_KEY) {
                throw e;
            }
            throw Objects.requireNonNullElseGet(renamed.ofDocuments(), () -> violation(e));
        }
    }

    /** Returns once the automatic build is done, and throws if it fails. */
    public void await(@Nullable ClientSession session) {
        if (!Transactions.mayHoldLocks(session)) {
            await();
            return;
        }
        prepare(session);
        Failure last = failure;
        if (!isReady() && last != null && last.error() instanceof RenamedKeys.Unmigrated) {
            renamed.requireMigrated();
        }
        if (isReady() || findsAllBuilt()) {
            return;
        }
        String reason = "The transaction begins again once the indexes of `" + catalog.collection() + "` are built";
        throw transactions.isRepeatable(session)
                ? transactions.restartAfter(session, this::await, reason)
                : last != null ? last.error() : catalog.blockedByTransaction(null);
    }

    /** One thread builds, and the others wait for it without a lock. */
    private void await() {
        if (isReady()) {
            return;
        }
        FutureTask<Boolean> mine = new FutureTask<>(() -> build(null), true);
        FutureTask<Boolean> task = Objects.requireNonNullElse(build.compareAndExchange(null, mine), mine);
        try {
            task.run();
            task.get();
        } catch (InterruptedException e) {
            throw IndexBuild.interrupted(e);
        } catch (ExecutionException e) {
            build.compareAndSet(task, null);
            throw e.getCause() instanceof RuntimeException cause
                    ? cause
                    : new IllegalStateException("The index build failed", e);
        }
    }

    private void build(@Nullable ClientSession session) {
        try {
            if (automatic) {
                init(session);
            }
            if (!isBuilt) {
                renamed.requireMigrated();
                isBuilt = true;
            }
        } catch (RuntimeException e) {
            failure = new Failure(e, System.nanoTime());
            throw e;
        }
    }

    /**
     * Builds ahead of need, unless that has failed of late; in a hurry, only if it has never failed. A failure is left for the next write to throw.
     */
    public void prepare(@Nullable ClientSession session) {
        if (isReady()) {
            return;
        }
        Failure last = failure;
        boolean hurried = Transactions.mayHoldLocks(session);
        try {
            if (hurried && last == null) {
                build(session);
            } else if (!hurried && (last == null || System.nanoTime() - last.nanos() > REST.toNanos())) {
                await();
            }
        } catch (MongoException | UniqueViolationException | IllegalStateException e) {
            Catalog.LOG.warn(
                    "The indexes of `{}` could not be built ({}); the next write will try again",
                    catalog.collection(),
                    e.getClass().getSimpleName());
        }
    }

    /** Looks whether someone else has built them, which takes no lock. */
    private boolean findsAllBuilt() {
        try {
            if (new CollectionSetup(catalog, options).isDone() && new IndexBuild(catalog, required).isComplete()) {
                isBuilt = true;
            }
        } catch (Catalog.Forbidden mayNotList) {
            return false;
        }
        return isBuilt;
    }

    /** Write errors carry only the index's name, so its paths are looked up. */
    public UniqueViolationException violation(MongoServerException cause) {
        Matcher name = INDEX_NAME.matcher(String.valueOf(cause.getMessage()));
        String index = name.find() ? declaredNameOf(name.group(1)) : "unknown";
        List<String> paths = index.equals(ExistingIndexes.ID_INDEX) ? List.of(Plan.ID) : pathsOf(index);
        // The server's message quotes the duplicate values.
        boolean sensitive = paths.isEmpty()
                ? plan.summary().hasSensitivePaths
                : paths.stream().map(plan::resolve).anyMatch(ResolvedPath::holdsSensitive);
        return new UniqueViolationException(catalog.collection(), index, paths, sensitive ? null : cause);
    }

    private String declaredNameOf(String index) {
        return declared.stream()
                .map(DeclaredIndexes::nameOf)
                .filter(name -> Stream.of(IndexSwap.STAND_IN, IndexBuild.BESIDE_FORMAT_1, UniqueByValue.SUFFIX)
                        .anyMatch(suffix -> index.equals(name + suffix)))
                .findFirst()
                .orElse(index);
    }

    private List<String> pathsOf(String index) {
        Predicate<BsonDocument> isNamed = each -> DeclaredIndexes.nameOf(each).equals(index);
        try {
            List<BsonDocument> known = declared.stream().anyMatch(isNamed)
                    ? declared
                    : catalog.list().all();
            return known.stream()
                    .filter(isNamed)
                    .findFirst()
                    .map(DeclaredIndexes::pathsOf)
                    .orElse(List.of());
        } catch (Catalog.Forbidden | MongoException notAllowedOrUnreachable) {
            return List.of();
        }
    }
}
