package dev.urva.test;

import static java.util.Objects.requireNonNull;

import com.mongodb.ConnectionString;
import com.mongodb.client.MongoClient;
import com.mongodb.client.MongoClients;
import com.mongodb.client.MongoDatabase;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * A server for tests whose client someone else makes, such as Spring Boot. It is chosen as {@link UrvaExtension} chooses its own, by the
 * system properties, starts on first use, and stops with the JVM.
 */
public final class TestServer {
    private static @Nullable TestServer running;

    private final Server server;
    private final MongoClient client;
    private final Databases databases;
    private final List<MongoDatabase> lent = new CopyOnWriteArrayList<>();

    private TestServer() {
        server = new Servers(System::getProperty).start();
        ConnectionString address = new ConnectionString(server.uri());
        LoggerFactory.getLogger(TestServer.class)
                .info("Tests use the {} server at {}", server.kind(), address.getHosts());
        client = MongoClients.create(address);
        databases = new Databases(client, address);
        Runtime.getRuntime().addShutdownHook(new Thread(this::stop));
    }

    /** {@return the connection string of an empty database, which is dropped when the JVM ends} */
    public static synchronized String newDatabase() {
        running = running != null ? running : new TestServer();
        return running.lend();
    }

    private String lend() {
        MongoDatabase database = databases.lend(TestServer.class.getName());
        lent.add(database);
        return uriOf(server.uri(), database.getName());
    }

    /** A user's credentials belong to the database that the string named, unless it says otherwise. */
    static String uriOf(String server, String database) {
        ConnectionString address = new ConnectionString(server);
        String uri = server.replaceFirst("(://[^/?]+)/?[^?]*", "$1/" + database);
        boolean losesSource = address.getCredential() != null
                && !server.toLowerCase(Locale.ROOT).contains("authsource=");
        return !losesSource
                ? uri
                : uri + (uri.contains("?") ? "&" : "?") + "authSource="
                        + requireNonNull(address.getCredential()).getSource();
    }

    /** A server that was started here takes its data with it. */
    private void stop() {
        try (client) {
            if (server.kind().equals("uri")) {
                lent.forEach(database -> databases.takeBack(TestServer.class.getName(), database));
            }
        } finally {
            server.stop().run();
        }
    }
}
