package dev.urva.mongo.internal.index;

import com.mongodb.MongoCommandException;
import com.mongodb.MongoException;
import com.mongodb.MongoOperationTimeoutException;
import com.mongodb.client.MongoDatabase;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.bson.BsonArray;
import org.bson.BsonBoolean;
import org.bson.BsonDocument;
import org.bson.BsonInt32;
import org.bson.BsonString;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The commands that read and change one collection's indexes and options. They never join a transaction.
 *
 * @param isHurried whether a change soon gives up, for a thread that may hold the lock which it waits for
 */
public record Catalog(MongoDatabase database, String collection, boolean isHurried) {
    static final Logger LOG = LoggerFactory.getLogger("dev.urva.mongo.Model");
    private static final int UNAUTHORIZED = 13;
    static final int NO_COLLECTION = 26;
    private static final int NOT_IN_STABLE_API = 323;
    private static final Duration SHORT_TRY = Duration.ofSeconds(2);

    /** A command that this client may not send. */
    static final class Forbidden extends IllegalStateException {
        private static final long serialVersionUID = 1L;

        Forbidden(String message, MongoCommandException cause) {
            super(message, cause);
        }
    }

    ExistingIndexes list() {
        try {
            return list(true);
        } catch (Forbidden e) {
            if (e.getCause() instanceof MongoCommandException cause && cause.getCode() == NOT_IN_STABLE_API) {
                return list(false);
            }
            throw e;
        }
    }

    private ExistingIndexes list(boolean withBuilds) {
        BsonDocument command = command("listIndexes");
        if (withBuilds) {
            command.put("includeBuildUUIDs", BsonBoolean.TRUE);
        }
        List<BsonDocument> indexes = new ArrayList<>();
        Set<String> unfinished = new HashSet<>();
        for (BsonDocument entry : rowsOf(command)) {
            BsonDocument index = entry.getDocument("spec", entry);
            indexes.add(index);
            if (entry.containsKey("buildUUID")) {
                unfinished.add(DeclaredIndexes.nameOf(index));
            }
        }
        return new ExistingIndexes(indexes, withBuilds ? unfinished : null);
    }

    /** Returns the collection's options, or null if it does not exist. */
    @Nullable
    BsonDocument options() {
        List<BsonDocument> found = rowsOf(new BsonDocument("listCollections", new BsonInt32(1))
                .append("filter", new BsonDocument("name", new BsonString(collection))));
        return found.isEmpty() ? null : found.get(0).getDocument("options", new BsonDocument());
    }

    boolean hasDocument(BsonDocument filter) {
        return !rowsOf(command("find")
                        .append("filter", filter)
                        .append("projection", new BsonDocument("_id", new BsonInt32(1)))
                        .append("limit", new BsonInt32(1)))
                .isEmpty();
    }

    /** A collection has at most 64 indexes, which come in one batch. */
    private List<BsonDocument> rowsOf(BsonDocument command) {
        try {
            return run(database, command).getDocument("cursor").getArray("firstBatch").stream()
                    .map(BsonValue::asDocument)
                    .toList();
        } catch (MongoCommandException e) {
            if (e.getCode() != NO_COLLECTION) {
                throw e;
            }
            return List.of();
        }
    }

    void create(List<BsonDocument> indexes) {
        if (!indexes.isEmpty()) {
            change("createIndexes", new BsonDocument("indexes", new BsonArray(indexes)));
        }
    }

    void drop(String index) {
        change("dropIndexes", new BsonDocument("index", new BsonString(index)));
    }

    /** A build takes as long as it takes: were it held to the client's timeout, it would begin anew with each write. */
    void change(String name, BsonDocument arguments) {
        BsonDocument command = command(name);
        command.putAll(arguments);
        try {
            run(database.withTimeout(isHurried ? SHORT_TRY.toMillis() : 0, TimeUnit.MILLISECONDS), command);
        } catch (MongoOperationTimeoutException e) {
            throw isHurried ? blockedByTransaction(e) : e;
        }
    }

    IllegalStateException blockedByTransaction(@Nullable MongoException cause) {
        return new IllegalStateException(
                "The indexes or options of `" + collection
                        + "` cannot be changed from inside a transaction that is under way, as the change may wait for it; call init(), or whatever makes the change, before it begins",
                cause);
    }

    private BsonDocument command(String name) {
        return new BsonDocument(name, new BsonString(collection));
    }

    private BsonDocument run(MongoDatabase on, BsonDocument command) {
        try {
            return on.runCommand(command, BsonDocument.class);
        } catch (MongoCommandException e) {
            String what = "`" + command.getFirstKey() + "` on `" + collection + "`" + namesIn(command);
            if (e.getCode() == UNAUTHORIZED) {
                throw new Forbidden(
                        "The user has no right to " + what + "; grant it, or have a user who has it do that first", e);
            }
            if (e.getCode() == NOT_IN_STABLE_API) {
                throw new Forbidden(
                        "The strict Stable API does not allow " + what + " (" + e.getErrorMessage()
                                + "); do that first from a client that is not strict",
                        e);
            }
            throw e;
        }
    }

    private static String namesIn(BsonDocument command) {
        return command.get("indexes") instanceof BsonArray indexes
                ? " for "
                        + indexes.stream()
                                .map(index -> DeclaredIndexes.nameOf(index.asDocument()))
                                .toList()
                : "";
    }

    /** Whether text ids may be indexed under a collation; true where this client may not ask. */
    public boolean mayHaveDefaultCollation() {
        try {
            return !list(false).defaultCollation().isEmpty();
        } catch (Forbidden e) {
            return true;
        }
    }
}
