package dev.urva.test;

import com.mongodb.client.MongoClient;
import com.mongodb.client.MongoDatabase;
import dev.urva.mongo.Odm;

/** One test's own, empty database. It is dropped when the test ends; nothing else on the server is touched. */
public final class TestDatabase {
    private final Server server;
    private final MongoClient client;
    private final MongoDatabase database;
    private final Odm odm;

    TestDatabase(Server server, MongoClient client, MongoDatabase database) {
        this.server = server;
        this.client = client;
        this.database = database;
        this.odm = odmBuilder().build();
    }

    /** {@return an ODM on this database, with the default settings} */
    public Odm odm() {
        return odm;
    }

    /** {@return a builder for an ODM on this database, for other settings} */
    public Odm.Builder odmBuilder() {
        return Odm.builder(database).client(client);
    }

    /** {@return the driver's database} */
    public MongoDatabase database() {
        return database;
    }

    /** {@return the client, which all tests share and none may close} */
    public MongoClient client() {
        return client;
    }

    /** {@return the server's connection string, which need not name this database} */
    public String serverUri() {
        return server.uri();
    }

    /** {@return a connection string that names this database} */
    public String uri() {
        return TestServer.uriOf(server.uri(), database.getName());
    }
}
