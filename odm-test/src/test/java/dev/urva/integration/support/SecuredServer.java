package dev.urva.integration.support;

import com.mongodb.client.MongoClient;
import com.mongodb.client.MongoClients;
import dev.urva.test.OwnServer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import org.bson.Document;
import org.bson.types.ObjectId;

/** A one-node replica set that asks who its clients are. */
public final class SecuredServer implements AutoCloseable {
    private final OwnServer mongod;
    public final MongoClient root;

    public SecuredServer() {
        mongod = OwnServer.replicaSet("--keyFile", keyFile().toString());
        try (MongoClient first = MongoClients.create(mongod.uri())) {
            first.getDatabase("admin").runCommand(user("root", "['root']"));
        }
        root = MongoClients.create(uriOf("root", ""));
    }

    private static Path keyFile() {
        try {
            Path file = Files.createTempFile(
                    "urva", ".key", PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")));
            file.toFile().deleteOnExit();
            return Files.writeString(file, new ObjectId().toString());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static Document user(String name, String roles) {
        return Document.parse("{createUser: '" + name + "', pwd: 'password', roles: " + roles + "}");
    }

    private String uriOf(String user, String database) {
        return "mongodb://" + user + ":password@" + mongod.host() + "/" + database
                + "?directConnection=true&authSource=admin";
    }

    /** Returns the URI of a new user with these roles, which names the database. */
    public String userWithRoles(String roles, String database) {
        String name = "user" + new ObjectId();
        root.getDatabase("admin").runCommand(user(name, roles));
        return uriOf(name, database);
    }

    /** Returns the URI of a new user who may do no more than this, to the collections of these names in any database. */
    public String userWithRights(List<String> collections, String... actions) {
        String role = "role" + new ObjectId();
        List<Document> privileges = collections.stream()
                .map(name -> new Document("resource", new Document("db", "").append("collection", name))
                        .append("actions", List.of(actions)))
                .toList();
        root.getDatabase("admin")
                .runCommand(new Document("createRole", role)
                        .append("privileges", privileges)
                        .append("roles", List.of()));
        return userWithRoles("['" + role + "']", "");
    }

    @Override
    public void close() {
        root.close();
        mongod.close();
    }
}
