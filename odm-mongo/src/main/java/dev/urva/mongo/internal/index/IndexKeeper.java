package dev.urva.mongo.internal.index;

import com.mongodb.ErrorCategory;
import com.mongodb.MongoException;
import com.mongodb.MongoInterruptedException;
import com.mongodb.MongoServerException;
import dev.urva.error.UniqueViolationException;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.plan.ResolvedPath;
import dev.urva.mongo.internal.query.ModelCodecs;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.atomic.AtomicReference;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.bson.BsonDocument;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Knows the indexes of one collection, and whether they have been built. */
public final class IndexKeeper {
    /** The names of the declared indexes that do not exist, and of the existing ones that are not declared. */
    public record Difference(List<String> missing, List<String> undeclared) {}

    /** A failed automatic build, and when it failed. */
    private record Failure(RuntimeException error, long nanos) {}

    private static final Logger LOG = LoggerFactory.getLogger("dev.urva.mongo.Model");
    private static final Pattern INDEX_NAME = Pattern.compile(" index: (.+?) (?:collation: |dup key: )");

    /** How long a failed build is left alone, unless a write needs it. */
    private static final Duration REST = Duration.ofSeconds(30);

    private final Catalog catalog;
    private final Plan plan;
    private final List<BsonDocument> declared;
    private final BsonDocument options;

    /** The automatic build: null until it starts, and again after it fails. */
    private final AtomicReference<CompletableFuture<Boolean>> build = new AtomicReference<>();

    private final boolean automatic;

    private volatile boolean isBuilt;
    private volatile @Nullable Failure failure;

    public IndexKeeper(Catalog catalog, boolean automatic, ModelCodecs codecs) {
        this.catalog = catalog;
        this.plan = codecs.plan();
        this.declared = DeclaredIndexes.of(codecs);
        this.options = CollectionSetup.declaredBy(plan);
        this.automatic = automatic;
    }

    public Plan plan() {
        return plan;
    }

    public Catalog catalog() {
        return catalog;
    }

    /** Whether a write has no build to wait for. */
    public boolean isReady() {
        return isBuilt || !automatic || (declared.isEmpty() && options.isEmpty());
    }

    /** Creates the collection if the schema gives it options, which no later command could add. */
    public void createCollection(Catalog through) {
        new CollectionSetup(through, options).run();
    }

    public void init(Catalog through) {
        createCollection(through);
        if (!declared.isEmpty()) {
            change(new IndexBuild(through, declared)::run);
        }
        isBuilt = true;
    }

    public Difference diff() {
        return new IndexSwap(catalog, declared, plan.spec.shardKey).difference();
    }

    public Difference sync(Catalog through, boolean dropUndeclared) {
        IndexSwap swap = new IndexSwap(through, declared, plan.spec.shardKey);
        Difference found = swap.difference();
        if (dropUndeclared) {
            createCollection(through);
            change(swap::run);
        }
        init(through);
        return found;
    }

    private void change(Runnable commands) {
        try {
            commands.run();
        } catch (MongoServerException e) {
            throw ErrorCategory.fromErrorCode(e.getCode()) == ErrorCategory.DUPLICATE_KEY ? violation(e) : e;
        }
    }

    /** Returns once the automatic build is done. One thread builds, and the others wait for it without a lock. */
    public void await() {
        if (isReady()) {
            return;
        }
        CompletableFuture<Boolean> mine = new CompletableFuture<>();
        CompletableFuture<Boolean> running = build.compareAndExchange(null, mine);
        if (running != null) {
            join(running);
            return;
        }
        try {
            buildThrough(catalog);
            mine.complete(true);
        } catch (RuntimeException | Error e) {
            build.set(null);
            mine.completeExceptionally(e);
            throw e;
        }
    }

    private void buildThrough(Catalog through) {
        try {
            init(through);
        } catch (RuntimeException e) {
            failure = new Failure(e, System.nanoTime());
            throw e;
        }
    }

    private static void join(CompletableFuture<Boolean> running) {
        try {
            running.get();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new MongoInterruptedException("Interrupted while waiting for indexes", e);
        } catch (ExecutionException e) {
            throw e.getCause() instanceof RuntimeException failure
                    ? failure
                    : new IllegalStateException("The index build failed", e);
        }
    }

    /** Tries the automatic build, unless it has failed of late; in a hurry, only if it has never failed. */
    public void tryBuild(boolean hurried) {
        Failure last = failure;
        try {
            if (hurried && last == null) {
                buildThrough(catalog.hurried());
            } else if (!hurried && (last == null || System.nanoTime() - last.nanos() > REST.toNanos())) {
                await();
            }
        } catch (MongoException | UniqueViolationException | IllegalStateException e) {
            LOG.warn(
                    "The indexes of `{}` could not be built ({}); the next write will try again",
                    catalog.collection(),
                    e.getClass().getSimpleName());
        }
    }

    /** Looks whether someone else has built them, which takes no lock. */
    public boolean findsAllBuilt() {
        try {
            if (new CollectionSetup(catalog, options).isDone() && new IndexBuild(catalog, declared).isComplete()) {
                isBuilt = true;
            }
        } catch (Catalog.Forbidden mayNotList) {
            return false;
        }
        return isBuilt;
    }

    public RuntimeException lastFailure() {
        Failure last = failure;
        return last != null ? last.error() : catalog.blockedByTransaction(null);
    }

    /** Write errors carry only the index's name, so its paths are looked up. */
    public UniqueViolationException violation(MongoServerException cause) {
        Matcher name = INDEX_NAME.matcher(String.valueOf(cause.getMessage()));
        String index = name.find() ? declaredNameOf(name.group(1)) : "unknown";
        List<String> paths = index.equals(IndexMatch.ID_INDEX)
                ? List.of(Plan.ID)
                : pathsIn(declared, index).or(() -> pathsOnServer(index)).orElse(List.of());
        // The server's message quotes the duplicate values.
        boolean sensitive = paths.isEmpty()
                ? plan.summary().hasSensitivePaths
                : paths.stream().map(plan::resolve).anyMatch(ResolvedPath::holdsSensitive);
        return new UniqueViolationException(catalog.collection(), index, paths, sensitive ? null : cause);
    }

    private String declaredNameOf(String index) {
        return declared.stream()
                .map(DeclaredIndexes::nameOf)
                .filter(name ->
                        index.equals(name + IndexSwap.STAND_IN) || index.equals(name + IndexBuild.BESIDE_FORMAT_1))
                .findFirst()
                .orElse(index);
    }

    private Optional<List<String>> pathsOnServer(String index) {
        try {
            return pathsIn(catalog.list().indexes(), index);
        } catch (Catalog.Forbidden | MongoException notAllowedOrUnreachable) {
            return Optional.empty();
        }
    }

    private static Optional<List<String>> pathsIn(List<BsonDocument> indexes, String name) {
        return indexes.stream()
                .filter(index -> DeclaredIndexes.nameOf(index).equals(name))
                .findFirst()
                .map(DeclaredIndexes::pathsOf);
    }
}
