package dev.urva.mongo.internal.session;

import com.mongodb.MongoCommandException;
import com.mongodb.MongoException;
import com.mongodb.client.MongoClient;
import com.mongodb.client.MongoDatabase;
import java.time.Duration;
import org.bson.Document;
import org.jspecify.annotations.Nullable;

/** What the server can do for this client. The questions join no transaction, which a refusal would end. */
public final class ServerCapabilities {

    private static final int NOT_IN_STABLE_API = 323;
    private static final String LIFETIME = "transactionLifetimeLimitSeconds";
    private static final Duration USUAL_LIFETIME = Duration.ofSeconds(60);

    private final MongoDatabase database;
    private final @Nullable MongoClient client;

    /** Null until the server has been asked. */
    private volatile @Nullable Document hello;

    private volatile boolean isStrict;

    public ServerCapabilities(MongoDatabase database, @Nullable MongoClient client) {
        this.database = database;
        this.client = client;
    }

    boolean hasTransactions() {
        Document answer = hello();
        return answer.containsKey("setName") || "isdbgrid".equals(answer.get("msg"));
    }

    /** Takes no earlier "no" for an answer, since a server may have joined a replica set. */
    boolean hasTransactionsByNow() {
        if (hello != null && !hasTransactions()) {
            hello = askHello();
        }
        return hasTransactions();
    }

    private Document hello() {
        Document known = hello;
        if (known == null) {
            known = askHello();
            hello = known;
        }
        return known;
    }

    /** The strict Stable API allows only the new name of the command, and the embedded server knows only the old. */
    private Document askHello() {
        try {
            return database.runCommand(new Document("isMaster", 1));
        } catch (MongoCommandException e) {
            if (e.getCode() != NOT_IN_STABLE_API) {
                throw e;
            }
            isStrict = true;
            return database.runCommand(new Document("hello", 1));
        }
    }

    /** Whether it is mongo-java-server, which lacks pipeline updates and {@code $jsonSchema}. It alone has no sessions. */
    public boolean isEmbedded() {
        boolean isKnownToHaveSessions =
                client != null && client.getClusterDescription().getLogicalSessionTimeoutMinutes() != null;
        return !isKnownToHaveSessions && !hello().containsKey("logicalSessionTimeoutMinutes");
    }

    /** Whether the client keeps to the strict Stable API, which the driver does not tell. */
    public boolean isStrict() {
        hello();
        return isStrict;
    }

    /** How long a transaction may last; the server's default where this client may not ask. */
    Duration transactionLifetime() {
        if (client == null) {
            return USUAL_LIFETIME;
        }
        try {
            Document answer =
                    client.getDatabase("admin").runCommand(new Document("getParameter", 1).append(LIFETIME, 1));
            return answer.get(LIFETIME) instanceof Number seconds
                    ? Duration.ofSeconds(seconds.longValue())
                    : USUAL_LIFETIME;
        } catch (MongoException notAllowedOrUnreachable) {
            return USUAL_LIFETIME;
        }
    }
}
