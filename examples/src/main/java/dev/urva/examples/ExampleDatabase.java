package dev.urva.examples;

import com.mongodb.ConnectionString;
import com.mongodb.client.MongoClient;
import com.mongodb.client.MongoClients;
import de.bwaldvogel.mongo.MongoServer;
import de.bwaldvogel.mongo.ServerVersion;
import de.bwaldvogel.mongo.backend.memory.MemoryBackend;
import dev.urva.mongo.Odm;
import org.bson.types.ObjectId;

/** A throwaway database: on the server at {@code urva.uri}, or else on an embedded one. */
public final class ExampleDatabase implements AutoCloseable {
    private final MongoServer embedded = new MongoServer(new MemoryBackend().version(ServerVersion.MONGO_5_0));
    private final String uri = System.getProperty("urva.uri");
    private final String server;
    private final MongoClient client;
    private final Odm odm;

    public ExampleDatabase() {
        server = uri != null ? uri : startEmbedded(embedded);
        client = MongoClients.create(server);
        odm = Odm.builder(client.getDatabase("urva_example_" + new ObjectId()))
                .client(client)
                .build();
    }

    private static String startEmbedded(MongoServer server) {
        server.bind("127.0.0.1", 0);
        return "mongodb://127.0.0.1:" + server.getLocalAddress().getPort();
    }

    public Odm odm() {
        return odm;
    }

    public ConnectionString connectionString() {
        return new ConnectionString(
                server.replaceFirst("(://[^/?]+)/?[^?]*", "$1/" + odm.database().getName()));
    }

    @Override
    public void close() {
        try (client) {
            odm.database().drop();
        } finally {
            if (uri == null) {
                embedded.shutdownNow();
            }
        }
    }
}
