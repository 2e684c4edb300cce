package dev.urva.integration.send;

import static com.mongodb.client.model.Filters.empty;
import static com.mongodb.client.model.Updates.inc;
import static dev.urva.mongo.Options.enforceSchema;
import static dev.urva.mongo.Options.replaceValidator;
import static dev.urva.schema.Types.int32;
import static dev.urva.test.ValidationAssertions.assertInvalid;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.mongodb.MongoException;
import com.mongodb.client.ClientSession;
import com.mongodb.client.MongoClient;
import com.mongodb.client.MongoClients;
import com.mongodb.client.MongoCollection;
import com.mongodb.client.MongoDatabase;
import dev.urva.error.UniqueViolationException;
import dev.urva.integration.support.Kind;
import dev.urva.integration.support.SecuredServer;
import dev.urva.integration.support.Stocks;
import dev.urva.mongo.Model;
import dev.urva.mongo.Odm;
import dev.urva.schema.Schema;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.bson.Document;
import org.bson.types.ObjectId;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@Timeout(90)
class RightsTest {
    private static final List<String> THINGS = List.of("things");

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

    private Odm odmOf(MongoClient client) {
        return Odm.builder(client.getDatabase(asRoot.getName())).client(client).build();
    }

    private Model<Object> modelWith(String... actions) {
        return Stocks.model(odmOf(connect(server.userWithRights(THINGS, actions))), Kind.DOC);
    }

    @ParameterizedTest
    @EnumSource
    void aViolationThatIsCaughtCannotCommit(Kind kind) {
        MongoClient client = connect(server.userWithRights(THINGS, "find", "insert", "update", "createIndex"));
        Model<Object> model = Stocks.model(odmOf(client), kind);
        model.create(Map.of("_id", 1, "n", 1));
        try (ClientSession session = client.startSession()) {
            Model<Object> bound = model.withSession(session);
            session.startTransaction();
            assertInvalid(() -> bound.updateMany(empty(), inc("n", -5), enforceSchema()));
            assertThatIllegalStateException()
                    .isThrownBy(() -> bound.create(Map.of("_id", 2)))
                    .withMessageContaining("cannot commit");
            assertThatThrownBy(session::commitTransaction).isInstanceOf(MongoException.class);
        }
        assertThat(things.find()).extracting(document -> document.get("n")).containsExactly(1);
    }

    @Test
    void anIndexThatExistsNeedsNoRightToCreateIt() {
        Model<Object> model = modelWith("find", "insert", "listIndexes");
        assertThatIllegalStateException()
                .isThrownBy(() -> model.create(Map.of("_id", 1)))
                .withMessageContainingAll("no right to `createIndexes`", "code_1");
        assertThat(things.countDocuments()).isZero();
        Stocks.model(odmOf(server.root), Kind.DOC).init();
        model.create(Map.of("_id", 1, "code", "a"));
        assertThatThrownBy(() -> model.create(Map.of("_id", 2, "code", "a")))
                .isInstanceOf(UniqueViolationException.class);
    }

    @Test
    void readWriteCreatesACollectionWithItsValidatorButCannotChangeIt() {
        Odm odm = odmOf(connect(server.userWithRoles("['readWriteAnyDatabase']", "")));
        Stocks.model(odm, Kind.DOC).syncValidator();
        Stocks.model(odm, Kind.DOC).syncValidator();
        assertThatThrownBy(() -> things.insertOne(new Document("_id", 1).append("n", -1)))
                .hasMessageContaining("failed validation");
        assertThatIllegalStateException()
                .isThrownBy(odm.model(
                        "Thing", Schema.builder().path("n", int32().min(5)).build())::syncValidator)
                .withMessageContaining("no right to `collMod`");
    }

    @Test
    void aValidatorThatCannotBeSeenIsReplacedOnlyOnRequest() {
        Model<Object> model = modelWith("collMod", "createCollection", "find", "insert");
        assertThatIllegalStateException().isThrownBy(model::syncValidator).withMessageContaining("listCollections");
        model.syncValidator(replaceValidator());
        assertThatThrownBy(() -> things.insertOne(new Document("_id", 1).append("n", -1)))
                .hasMessageContaining("failed validation");
    }
}
