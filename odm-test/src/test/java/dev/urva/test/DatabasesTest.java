package dev.urva.test;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import com.mongodb.ConnectionString;
import com.mongodb.client.MongoClient;
import com.mongodb.client.MongoClients;
import com.mongodb.client.MongoCollection;
import com.mongodb.client.MongoDatabase;
import dev.urva.integration.support.SecuredServer;
import java.util.ArrayList;
import java.util.List;
import org.bson.Document;
import org.bson.types.ObjectId;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@Timeout(90)
class DatabasesTest {
    private final List<MongoClient> clients = new ArrayList<>();
    private SecuredServer server;
    private MongoDatabase asRoot;
    private MongoCollection<Document> things;

    @BeforeAll
    void start() {
        server = new SecuredServer();
    }

    @AfterAll
    void stop() {
        clients.forEach(MongoClient::close);
        if (server != null) {
            server.close();
        }
    }

    @BeforeEach
    void open() {
        asRoot = server.root.getDatabase("rights_" + new ObjectId());
        things = asRoot.getCollection("things");
    }

    private MongoClient connect(String uri) {
        MongoClient client = MongoClients.create(uri);
        clients.add(client);
        return client;
    }

    private Databases databasesOf(String roles, String database) {
        String uri = server.userWithRoles(roles, database);
        return new Databases(connect(uri), new ConnectionString(uri));
    }

    @ParameterizedTest
    @ValueSource(strings = {"['readWriteAnyDatabase']", "[{role: 'readWrite', db: 'sandbox'}]"})
    void testsGetEmptyDatabasesFromAReadWriteUser(String roles) {
        Databases databases = databasesOf(roles, "sandbox");
        for (String test : List.of("first", "second")) {
            MongoDatabase database = databases.lend(test);
            assertThat(database.getName()).hasSizeLessThanOrEqualTo(38);
            database.getCollection("things").insertOne(new Document("_id", 1));
            databases.takeBack(test, database);
            assertThat(server.root.getDatabase(database.getName()).listCollectionNames())
                    .isEmpty();
        }
    }

    @Test
    void aUsersOnlyDatabaseIsNeitherSharedNorTakenWithDataInIt() {
        Databases databases = databasesOf("[{role: 'readWrite', db: '" + asRoot.getName() + "'}]", asRoot.getName());
        MongoDatabase lent = databases.lend("first");
        assertThatIllegalStateException()
                .isThrownBy(() -> databases.lend("second"))
                .withMessageContaining("parallel");
        databases.takeBack("first", lent);
        things.insertOne(new Document());
        assertThatIllegalStateException()
                .isThrownBy(() -> databases.lend("third"))
                .withMessageContaining("[things]");
        assertThat(things.countDocuments()).isEqualTo(1);
    }
}
