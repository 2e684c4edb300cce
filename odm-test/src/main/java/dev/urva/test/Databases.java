package dev.urva.test;

import com.mongodb.ConnectionString;
import com.mongodb.MongoCommandException;
import com.mongodb.client.MongoClient;
import com.mongodb.client.MongoDatabase;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.bson.types.ObjectId;
import org.jspecify.annotations.Nullable;

/** Lends empty databases to tests, and empties them again, with no more rights than the role {@code readWrite} gives. */
final class Databases {
    private static final int UNAUTHORIZED = 13;

    private final MongoClient client;

    /** The database of a user who may make no others. */
    private final @Nullable String only;

    /** The unique ids of the tests and classes that hold it. */
    private final Set<String> holders = new HashSet<>();

    Databases(MongoClient client, ConnectionString address) {
        this.client = client;
        this.only = address.getCredential() == null || mayUse(fresh()) ? null : onlyDatabaseOf(address);
    }

    /** Some hosted servers take names of at most 38 bytes. */
    private MongoDatabase fresh() {
        return client.getDatabase("urva_test_" + new ObjectId());
    }

    private static boolean mayUse(MongoDatabase database) {
        try {
            collectionsOf(database);
            return true;
        } catch (MongoCommandException e) {
            if (e.getCode() != UNAUTHORIZED) {
                throw e;
            }
            return false;
        }
    }

    private String onlyDatabaseOf(ConnectionString address) {
        String named = address.getDatabase();
        if (named == null || !mayUse(client.getDatabase(named))) {
            throw new IllegalStateException(
                    "The user of urva.test.uri may not make databases; grant readWriteAnyDatabase, or name an empty database in the URI for which the user has readWrite");
        }
        return named;
    }

    synchronized MongoDatabase lend(String holder) {
        if (only == null) {
            return fresh();
        }
        if (!holders.stream().allMatch(outer -> holder.startsWith(outer + "/"))) {
            throw new IllegalStateException("Tests cannot run in parallel in the one database `" + only
                    + "`; run them in turn, or grant the user readWriteAnyDatabase");
        }
        MongoDatabase database = client.getDatabase(only);
        List<String> present = collectionsOf(database);
        if (!present.isEmpty()) {
            throw new IllegalStateException(
                    "Database `" + only + "` is the only one that the user may use, and holds " + present
                            + ", which a test would drop; name an empty database in urva.test.uri, or grant readWriteAnyDatabase");
        }
        holders.add(holder);
        return database;
    }

    void takeBack(String holder, MongoDatabase database) {
        try {
            database.drop();
        } catch (MongoCommandException e) {
            if (e.getCode() != UNAUTHORIZED) {
                throw e;
            }
            collectionsOf(database).forEach(name -> database.getCollection(name).drop());
        } finally {
            synchronized (this) {
                holders.remove(holder);
            }
        }
    }

    private static List<String> collectionsOf(MongoDatabase database) {
        return database.listCollectionNames().into(new ArrayList<>()).stream()
                .filter(name -> !name.startsWith("system."))
                .toList();
    }
}
