package dev.urva.spring;

import com.mongodb.ConnectionString;
import com.mongodb.MongoClientSettings;
import com.mongodb.client.MongoClient;
import com.mongodb.client.MongoClients;
import com.mongodb.client.MongoDatabase;
import com.mongodb.client.model.Sorts;
import com.mongodb.event.CommandListener;
import com.mongodb.event.CommandStartedEvent;
import dev.urva.test.TestDatabase;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.bson.BsonDocument;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;

/** Starts Boot applications on a test's database. */
public final class Apps {
    private Apps() {}

    public static ConfigurableApplicationContext start(
            TestDatabase test, List<Class<?>> configuration, String... properties) {
        return new SpringApplicationBuilder(configuration.toArray(Class<?>[]::new))
                .properties("spring.main.web-application-type=none", "spring.mongodb.uri=" + test.uri())
                .properties(properties)
                .run();
    }

    /** Returns a collection as the plain driver reads it, by id. */
    public static List<BsonDocument> stored(MongoDatabase database, String collection) {
        return database.getCollection(collection, BsonDocument.class)
                .find()
                .sort(Sorts.ascending("_id"))
                .into(new ArrayList<>());
    }

    /** Keeps the indexes. */
    public static void empty(MongoDatabase database) {
        database.listCollectionNames()
                .forEach(name -> database.getCollection(name).deleteMany(new BsonDocument()));
    }

    /** Opens a client that tells the listener of each command before it is sent. The caller closes it. */
    public static MongoClient watchedClient(TestDatabase test, Consumer<CommandStartedEvent> listener) {
        return MongoClients.create(MongoClientSettings.builder()
                .applyConnectionString(new ConnectionString(test.uri()))
                .addCommandListener(new CommandListener() {
                    @Override
                    public void commandStarted(CommandStartedEvent event) {
                        listener.accept(event);
                    }
                })
                .build());
    }
}
