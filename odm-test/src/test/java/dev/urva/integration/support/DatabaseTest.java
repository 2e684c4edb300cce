package dev.urva.integration.support;

import static com.mongodb.client.model.Filters.empty;
import static com.mongodb.client.model.Sorts.ascending;
import static dev.urva.schema.Types.int32;
import static org.assertj.core.api.Assertions.assertThat;

import com.mongodb.ClientSessionOptions;
import com.mongodb.MongoClientSettings;
import com.mongodb.ReadConcern;
import com.mongodb.ReadPreference;
import com.mongodb.TransactionOptions;
import com.mongodb.client.ClientSession;
import com.mongodb.client.MongoClient;
import com.mongodb.client.MongoClients;
import com.mongodb.client.MongoCollection;
import com.mongodb.client.MongoDatabase;
import com.mongodb.client.model.Collation;
import com.mongodb.client.model.CollationStrength;
import com.mongodb.client.model.CreateCollectionOptions;
import com.mongodb.event.CommandListener;
import com.mongodb.event.CommandStartedEvent;
import dev.urva.document.Doc;
import dev.urva.mongo.Model;
import dev.urva.mongo.Odm;
import dev.urva.mongo.Option;
import dev.urva.schema.ClassSchema;
import dev.urva.schema.Schema;
import dev.urva.test.TestDatabase;
import dev.urva.test.UrvaExtension;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.bson.BsonDocument;
import org.bson.Document;
import org.bson.UuidRepresentation;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.extension.ExtendWith;

/** Gives a test an ODM whose commands are recorded, and plain access to its collection {@code things}. */
@ExtendWith(UrvaExtension.class)
public abstract class DatabaseTest {
    private static final Set<String> RECORDED = Set.of(
            "insert",
            "update",
            "delete",
            "find",
            "findAndModify",
            "aggregate",
            "commitTransaction",
            "abortTransaction",
            "createIndexes");
    private static final List<BsonDocument> SENT = new CopyOnWriteArrayList<>();
    private static LaggingReads laggingReads;
    protected static Deployment deployment;
    protected static MongoClient client;

    /** Runs just before each command is sent, except for its own. For tests with one thread. */
    protected static volatile Consumer<String> beforeCommand = name -> {};

    private final List<MongoClient> otherClients = new ArrayList<>();
    protected Odm odm;
    protected MongoCollection<Document> things;

    @BeforeAll
    static void connect(TestDatabase test) {
        deployment = Deployment.current(test);
        laggingReads = new LaggingReads(deployment);
        client = MongoClients.create(deployment
                .client()
                .addCommandListener(laggingReads)
                .uuidRepresentation(UuidRepresentation.STANDARD)
                .addCommandListener(new CommandListener() {
                    @Override
                    public void commandStarted(CommandStartedEvent event) {
                        if (RECORDED.contains(event.getCommandName())) {
                            SENT.add(BsonDocument.parse(event.getCommand().toJson()));
                            Consumer<String> interference = beforeCommand;
                            beforeCommand = name -> {};
                            interference.accept(event.getCommandName());
                            beforeCommand = interference;
                        }
                    }
                })
                .build());
    }

    @AfterAll
    static void disconnect() {
        client.close();
    }

    @BeforeEach
    void open(TestDatabase test) {
        beforeCommand = name -> {};
        odm = Odm.builder(client.getDatabase(test.database().getName()))
                .client(client)
                .build();
        things = odm.database()
                .getCollection("things")
                .withReadPreference(ReadPreference.primary())
                .withReadConcern(ReadConcern.DEFAULT);
    }

    @AfterEach
    void close(TestDatabase test) {
        otherClients.forEach(MongoClient::close);
        if (deployment.administrator() != test.client()) {
            asAdministrator().drop();
        }
        assertThat(laggingReads.takeThoseOfWrites())
                .as("reads of a write that may lag")
                .isEmpty();
    }

    /** The test's database, for what the deployment's client may not do. */
    protected MongoDatabase asAdministrator() {
        return deployment.administrator().getDatabase(odm.database().getName());
    }

    protected static void createThingsIgnoringCase(MongoDatabase database) {
        database.createCollection(
                "things",
                new CreateCollectionOptions()
                        .collation(Collation.builder()
                                .locale("en")
                                .collationStrength(CollationStrength.SECONDARY)
                                .build()));
    }

    protected Odm.Builder odmBuilder() {
        return Odm.builder(odm.database()).client(client);
    }

    /** Connects to the test's database with further settings, until the test ends. */
    protected Odm connectedWith(Consumer<MongoClientSettings.Builder> more) {
        MongoClientSettings.Builder settings = deployment.client();
        more.accept(settings);
        MongoClient other = MongoClients.create(settings.build());
        otherClients.add(other);
        return Odm.builder(other.getDatabase(odm.database().getName()))
                .client(other)
                .build();
    }

    protected static ClientSession startSession() {
        TransactionOptions onPrimary = TransactionOptions.builder()
                .readPreference(ReadPreference.primary())
                .build();
        return client.startSession(ClientSessionOptions.builder()
                .defaultTransactionOptions(onPrimary)
                .build());
    }

    protected Model<Doc> model(Schema.Builder schema) {
        return odm.model("Thing", schema.build());
    }

    protected <T> Model<T> model(Class<T> type) {
        return odm.model(ClassSchema.builder(type).collection("things").build());
    }

    protected Model<Object> model(Kind kind, Shape shape) {
        return shape.model(odm, kind, "Thing");
    }

    protected void store(String... documents) {
        things.insertMany(Stream.of(documents).map(Document::parse).toList());
    }

    protected List<Document> stored() {
        return things.find().sort(ascending("_id")).into(new ArrayList<>());
    }

    protected void assertStored(String... documents) {
        assertThat(stored())
                .containsExactlyElementsOf(
                        Stream.of(documents).map(Document::parse).toList());
    }

    protected static BsonDocument json(String text) {
        return BsonDocument.parse(text);
    }

    protected static List<BsonDocument> commandsOf(Runnable work) {
        SENT.clear();
        work.run();
        return List.copyOf(SENT);
    }

    protected static List<String> namesOf(Runnable work) {
        return commandsOf(work).stream().map(BsonDocument::getFirstKey).toList();
    }

    /** Returns the one update statement that the work sent. */
    protected static BsonDocument updateOf(Runnable work) {
        List<BsonDocument> updates = commandsOf(work).stream()
                .filter(command -> command.getFirstKey().equals("update"))
                .toList();
        assertThat(updates).hasSize(1);
        return updates.get(0).getArray("updates").get(0).asDocument();
    }

    protected static <T> T first(Model<T> model, Option.Find... options) {
        return model.findOne(empty(), options).orElseThrow();
    }

    protected static Schema.Builder embedded() {
        return Schema.builder().withoutId();
    }

    /** A schema whose ids are small numbers, which keeps stored documents short to write. */
    protected static Schema.Builder numbered() {
        return Schema.builder().path("_id", int32());
    }
}
