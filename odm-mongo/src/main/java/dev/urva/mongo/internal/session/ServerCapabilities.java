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
    private static final int NO_SUCH_COMMAND = 59;
    private static final int NOT_IN_STABLE_API = 323;
    private static final String LIFETIME = "transactionLifetimeLimitSeconds";
    private static final Duration USUAL_LIFETIME = Duration.ofSeconds(60);

    private final MongoDatabase database;
    private final @Nullable MongoClient client;

    /** Each is null until the server has been asked. */
    private volatile @Nullable Document hello;

    private volatile @Nullable Boolean isStrict;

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
            return database.runCommand(new Document("hello", 1));
        } catch (MongoCommandException e) {
            if (e.getCode() != NO_SUCH_COMMAND) {
                throw e;
            }
            return database.runCommand(new Document("isMaster", 1));
        }
    }

    /** Every MongoDB that the driver speaks to has them, and sessions too; the embedded server has neither. */
    public boolean hasPipelineUpdates() {
        return hello().containsKey("logicalSessionTimeoutMinutes");
    }

    /** Whether the client keeps to the strict Stable API, which the driver does not tell. */
    public boolean isStrict() {
        Boolean known = isStrict;
        if (known == null) {
            try {
                database.runCommand(new Document("isMaster", 1));
                known = false;
            } catch (MongoCommandException e) {
                known = e.getCode() == NOT_IN_STABLE_API;
            }
            isStrict = known;
        }
        return known;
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
