package dev.urva.mongo.internal.index;

import com.mongodb.ErrorCategory;
import com.mongodb.MongoCommandException;
import com.mongodb.MongoException;
import com.mongodb.MongoInterruptedException;
import com.mongodb.MongoServerException;
import com.mongodb.client.MongoDatabase;
import dev.urva.error.UniqueViolationException;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.plan.Target;
import dev.urva.internal.text.Display;
import dev.urva.mongo.internal.query.ModelCodecs;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.atomic.AtomicReference;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.bson.BsonArray;
import org.bson.BsonBoolean;
import org.bson.BsonDocument;
import org.bson.BsonString;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Builds and compares the indexes of one collection. Index commands never join a transaction. */
public final class IndexKeeper {
    /** The names of the declared indexes that do not exist, and of the existing ones that are not declared. */
    public record Difference(List<String> missing, List<String> undeclared) {}

    private static final Logger LOG = LoggerFactory.getLogger("dev.urva.mongo.Model");
    private static final String ID_INDEX = "_id_";
    private static final Pattern INDEX_NAME = Pattern.compile(" index: (.+?) (?:collation: |dup key: )");

    private final MongoDatabase database;
    private final String collection;
    private final Plan plan;
    private final List<BsonDocument> declared;

    /** The automatic build: null until it starts, and again after it fails. */
    private final AtomicReference<CompletableFuture<Boolean>> build = new AtomicReference<>();

    private final boolean automatic;

    /** The server's indexes, once they have been asked for, until they are changed from here. */
    private volatile @Nullable List<BsonDocument> listed;

    private volatile boolean isBuilt;
    private volatile boolean ready;
    private volatile boolean hasFailed;

    public IndexKeeper(MongoDatabase database, boolean automatic, String collection, ModelCodecs codecs) {
        this.database = database;
        this.collection = collection;
        this.plan = codecs.plan();
        this.declared = DeclaredIndexes.of(codecs);
        this.automatic = automatic;
        this.ready = !automatic || declared.isEmpty();
    }

    public Plan plan() {
        return plan;
    }

    public void init() {
        try {
            create(declared);
        } catch (MongoCommandException e) {
            // An equal index under another name does the job.
            if (!e.getErrorCodeName().equals("IndexOptionsConflict")) {
                throw e;
            }
            create(missing(existing()));
        }
        built();
    }

    private void built() {
        ready = true;
        isBuilt = true;
        listed = null;
    }

    /** The unique indexes that a write can count on: the declared ones if it waits for them, and otherwise the server's. */
    public List<BsonDocument> unique() {
        return (automatic || isBuilt ? declared : listed())
                .stream()
                        .filter(index ->
                                index.getBoolean("unique", BsonBoolean.FALSE).getValue())
                        .toList();
    }

    private List<BsonDocument> listed() {
        List<BsonDocument> known = listed;
        if (known == null) {
            try {
                known = existing();
            } catch (MongoCommandException notAllowed) {
                known = List.of();
            }
            listed = known;
        }
        return known;
    }

    /** Returns once the automatic build is done. One thread builds, and the others wait for it without a lock. */
    public void await() {
        if (ready) {
            return;
        }
        CompletableFuture<Boolean> mine = new CompletableFuture<>();
        CompletableFuture<Boolean> running = build.compareAndExchange(null, mine);
        if (running != null) {
            join(running);
            return;
        }
        try {
            init();
            mine.complete(true);
        } catch (RuntimeException | Error e) {
            hasFailed = true;
            build.set(null);
            mine.completeExceptionally(e);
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

    /** Builds ahead of need. A failure is left for the model's next write to throw. */
    public void tryAwait() {
        try {
            if (!hasFailed) {
                await();
            }
        } catch (MongoException | UniqueViolationException e) {
            LOG.warn(
                    "The indexes of `{}` could not be built ({}); the next write will try again",
                    collection,
                    e.getClass().getSimpleName());
        }
    }

    public Difference diff() {
        return diff(existing());
    }

    private Difference diff(List<BsonDocument> existing) {
        List<String> undeclared = existing.stream()
                .filter(index -> declared.stream().noneMatch(wanted -> DeclaredIndexes.satisfies(index, wanted)))
                .map(DeclaredIndexes::nameOf)
                .filter(name -> !name.equals(ID_INDEX))
                .toList();
        return new Difference(
                missing(existing).stream().map(DeclaredIndexes::nameOf).toList(), undeclared);
    }

    public Difference sync(boolean dropUndeclared) {
        List<BsonDocument> existing = existing();
        Difference found = diff(existing);
        if (dropUndeclared) {
            for (String name : found.undeclared()) {
                LOG.info("Dropping index `{}` of `{}`", Display.line(name), collection);
                database.getCollection(collection).dropIndex(name);
            }
        }
        create(missing(existing));
        built();
        return found;
    }

    private List<BsonDocument> missing(List<BsonDocument> existing) {
        return declared.stream()
                .filter(wanted -> existing.stream().noneMatch(index -> DeclaredIndexes.satisfies(index, wanted)))
                .toList();
    }

    private List<BsonDocument> existing() {
        return database.getCollection(collection)
                .listIndexes(BsonDocument.class)
                .into(new ArrayList<>());
    }

    private void create(List<BsonDocument> indexes) {
        if (indexes.isEmpty()) {
            return;
        }
        try {
            database.runCommand(new BsonDocument("createIndexes", new BsonString(collection))
                    .append("indexes", new BsonArray(indexes)));
        } catch (MongoServerException e) {
            throw ErrorCategory.fromErrorCode(e.getCode()) == ErrorCategory.DUPLICATE_KEY ? violation(e) : e;
        }
    }

    /** Write errors carry only the index's name, so its paths are looked up. */
    public UniqueViolationException violation(MongoServerException cause) {
        Matcher name = INDEX_NAME.matcher(String.valueOf(cause.getMessage()));
        String index = name.find() ? name.group(1) : "unknown";
        List<String> paths = index.equals(ID_INDEX)
                ? List.of(Plan.ID)
                : pathsIn(declared, index).or(() -> pathsOnServer(index)).orElse(List.of());
        // The server's message quotes the duplicate values.
        boolean sensitive = paths.isEmpty()
                ? plan.facts().hasSensitivePaths
                : paths.stream().map(plan::resolve).anyMatch(Target::holdsSensitive);
        return new UniqueViolationException(collection, index, paths, sensitive ? null : cause);
    }

    private Optional<List<String>> pathsOnServer(String index) {
        try {
            return pathsIn(existing(), index);
        } catch (MongoException notAllowedOrUnreachable) {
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
