package dev.urva.integration.support;

import com.mongodb.ConnectionString;
import com.mongodb.MongoClientSettings;
import com.mongodb.client.MongoClient;
import com.mongodb.client.MongoClients;
import com.mongodb.client.MongoCollection;
import dev.urva.mongo.Odm;
import dev.urva.test.OwnServer;
import java.util.concurrent.TimeUnit;
import org.bson.Document;
import org.bson.types.ObjectId;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.TestInstance;

/** Gives a test a replica set of its own, whose commands it can make fail. The driver retries nothing. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
public abstract class FaultyServerTest {
    protected static final String DROP = "closeConnection: true";
    protected static final String CONCERN = "writeConcernError: {code: 100, errmsg: 'cannot be satisfied'}";

    protected OwnServer mongod;
    protected MongoClient client;
    protected Odm odm;

    @BeforeAll
    void start() {
        mongod = OwnServer.replicaSet();
        client = connect("&w=1&retryWrites=false&retryReads=false");
    }

    protected MongoClient connect(String options) {
        return MongoClients.create(MongoClientSettings.builder()
                .applyConnectionString(new ConnectionString(mongod.uri() + options))
                .applyToServerSettings(server -> server.minHeartbeatFrequency(5, TimeUnit.MILLISECONDS))
                .build());
    }

    @AfterAll
    void stop() {
        if (mongod != null) {
            client.close();
            mongod.close();
        }
    }

    @BeforeEach
    void open() {
        mend();
        odm = Odm.builder(client.getDatabase("test_" + new ObjectId()))
                .client(client)
                .build();
    }

    protected Document admin(String command) {
        return client.getDatabase("admin").runCommand(Document.parse(command));
    }

    protected MongoCollection<Document> things() {
        return odm.database().getCollection("things");
    }

    /** Makes the next of these commands fail, as often as there are names. */
    protected void failNext(String how, String... commands) {
        admin("{configureFailPoint: 'failCommand', mode: {times: " + commands.length + "}, data: {failCommands: ['"
                + String.join("', '", commands) + "'], " + how + "}}");
    }

    protected void mend() {
        admin("{configureFailPoint: 'failCommand', mode: 'off'}");
    }
}
