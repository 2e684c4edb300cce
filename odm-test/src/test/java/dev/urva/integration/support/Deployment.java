package dev.urva.integration.support;

import com.mongodb.ConnectionString;
import com.mongodb.MongoClientSettings;
import com.mongodb.ServerApi;
import com.mongodb.ServerApiVersion;
import com.mongodb.WriteConcern;
import com.mongodb.client.MongoClient;
import com.mongodb.client.MongoClients;
import com.mongodb.client.MongoDatabase;
import dev.urva.test.OwnServer;
import dev.urva.test.TestDatabase;
import java.util.List;
import java.util.stream.Stream;
import org.bson.Document;
import org.jspecify.annotations.Nullable;

/**
 * A server and a client as production has them. The property {@code urva.test.deployment} names the one in which the contracts run.
 *
 * @param uri what the client under test connects to
 * @param administrator a client with all rights and default settings
 * @param everywhere the write concern after which any read of the client sees a write; null if every write will do
 */
public record Deployment(
        String uri,
        boolean isStrict,
        MongoClient administrator,
        @Nullable WriteConcern everywhere) {
    /** The tag of the tests that must pass in every deployment. */
    public static final String MATRIX = "matrix";

    /** The tag of further tests that must also pass on a standalone server. */
    public static final String STANDALONE = "standalone";

    /** The tag of those in the matrix that need transactions, which a standalone server lacks. */
    public static final String TRANSACTIONS = "transactions";

    private static final List<String> COLLECTIONS =
            List.of("things", "posts", "breakfasts", "cards", "pets", "notes", "mutables");
    private static @Nullable Deployment current;

    /** Servers that it starts end with the JVM. */
    public static synchronized Deployment current(TestDatabase usual) {
        if (current == null) {
            current = start(System.getProperty("urva.test.deployment", "default"), usual);
        }
        return current;
    }

    private static Deployment start(String name, TestDatabase usual) {
        String uri = usual.serverUri();
        String joiner = uri.contains("?") ? "&" : "?";
        return switch (name) {
            case "default" -> new Deployment(uri, false, usual.client(), null);
            case "strict-api" -> new Deployment(uri, true, usual.client(), null);
            case "timeout" -> new Deployment(uri + joiner + "timeoutMS=20000", false, usual.client(), null);
            case "majority-reads" ->
                new Deployment(
                        uri + joiner + "w=1&readConcernLevel=majority", false, usual.client(), WriteConcern.MAJORITY);
            case "standalone" -> standalone();
            case "secondary-reads" -> threeNodes();
            case "single-collections" -> singleCollections();
            default -> throw new IllegalArgumentException("There is no deployment `" + name + "`");
        };
    }

    private static Deployment standalone() {
        String uri = OwnServer.standalone().uri();
        return new Deployment(uri, false, MongoClients.create(uri), null);
    }

    private static Deployment threeNodes() {
        List<OwnServer> members = Stream.generate(Deployment::member).limit(3).toList();
        List<String> hosts = members.stream().map(OwnServer::host).toList();
        OwnServer.initiate(members);
        String uri = "mongodb://" + String.join(",", hosts) + "/?replicaSet=" + OwnServer.REPLICA_SET;
        MongoClient administrator = MongoClients.create(uri);
        // On a busy machine the quick elections of other tests would happen unasked.
        MongoDatabase admin = administrator.getDatabase("admin");
        OwnServer.await(
                "the members to vote",
                () -> admin.runCommand(new Document("replSetGetStatus", 1)).getInteger("votingMembersCount") == 3);
        Document config = admin.runCommand(new Document("replSetGetConfig", 1)).get("config", Document.class);
        config.get("settings", Document.class).put("electionTimeoutMillis", 60_000);
        admin.runCommand(new Document("replSetReconfig", config.append("version", config.getInteger("version") + 1)));
        return new Deployment(uri + "&w=1&readPreference=secondary", false, administrator, WriteConcern.W3);
    }

    /** With one writer, a secondary keeps the primary's natural order, which tests count on. */
    private static OwnServer member() {
        return OwnServer.member("--setParameter", "replWriterThreadCount=1");
    }

    private static Deployment singleCollections() {
        SecuredServer server = new SecuredServer();
        String uri =
                server.userWithRights(COLLECTIONS, "find", "insert", "update", "remove", "createIndex", "listIndexes");
        return new Deployment(uri, false, server.root, null);
    }

    public MongoClientSettings.Builder client() {
        MongoClientSettings.Builder settings =
                MongoClientSettings.builder().applyConnectionString(new ConnectionString(uri));
        return isStrict ? settings.serverApi(strictApi()) : settings;
    }

    public static ServerApi strictApi() {
        return ServerApi.builder()
                .version(ServerApiVersion.V1)
                .strict(true)
                .deprecationErrors(true)
                .build();
    }

    /** Returns once any read of the client will see all writes so far. */
    public void catchUp() {
        if (everywhere != null) {
            administrator
                    .getDatabase("urva_deployment")
                    .getCollection("marks")
                    .withWriteConcern(everywhere)
                    .insertOne(new Document());
        }
    }
}
