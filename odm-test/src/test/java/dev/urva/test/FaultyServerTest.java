package dev.urva.test;

import com.mongodb.ConnectionString;
import com.mongodb.MongoClientSettings;
import com.mongodb.client.MongoClient;
import com.mongodb.client.MongoClients;
import com.mongodb.client.MongoCollection;
import dev.urva.mongo.Odm;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.bson.Document;
import org.bson.types.ObjectId;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.TestInstance;

/** Gives a test a replica set of its own, whose commands it can make fail. The driver retries nothing. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class FaultyServerTest {
    static final String DROP = "closeConnection: true";
    static final String CONCERN = "writeConcernError: {code: 100, errmsg: 'cannot be satisfied'}";

    LocalMongod mongod;
    MongoClient client;
    Odm odm;

    @BeforeAll
    void start() {
        mongod = OwnServers.member();
        ReplicaSets.initiate(mongod.uri(), List.of(mongod.host()));
        client = connect("&w=1&retryWrites=false&retryReads=false");
    }

    MongoClient connect(String options) {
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

    Document admin(String command) {
        return client.getDatabase("admin").runCommand(Document.parse(command));
    }

    MongoCollection<Document> things() {
        return odm.database().getCollection("things");
    }

    /** Makes the next of these commands fail, as often as there are names. */
    void failNext(String how, String... commands) {
        admin("{configureFailPoint: 'failCommand', mode: {times: " + commands.length + "}, data: {failCommands: ['"
                + String.join("', '", commands) + "'], " + how + "}}");
    }

    void mend() {
        admin("{configureFailPoint: 'failCommand', mode: 'off'}");
    }
}
