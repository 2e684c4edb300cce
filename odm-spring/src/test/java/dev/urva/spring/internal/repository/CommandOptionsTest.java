package dev.urva.spring.internal.repository;

import static org.assertj.core.api.Assertions.assertThat;

import com.mongodb.client.MongoClient;
import dev.urva.mongo.Odm;
import dev.urva.spring.Apps;
import dev.urva.spring.SpringDataConventions;
import dev.urva.spring.UrvaRepository;
import dev.urva.test.NeedsRealServer;
import dev.urva.test.TestDatabase;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import org.bson.BsonDocument;
import org.bson.BsonString;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.springframework.data.mongodb.core.index.Indexed;
import org.springframework.data.mongodb.core.index.TextIndexed;
import org.springframework.data.mongodb.core.mapping.Document;
import org.springframework.data.mongodb.core.mapping.Field;
import org.springframework.data.mongodb.core.mapping.Language;
import org.springframework.data.mongodb.core.mapping.Sharded;
import org.springframework.data.mongodb.core.query.Collation;
import org.springframework.data.mongodb.repository.Hint;
import org.springframework.data.mongodb.repository.Meta;
import org.springframework.data.mongodb.repository.Query;
import org.springframework.data.mongodb.repository.ReadPreference;

/** What annotations and parameters say of a command reaches the server. */
@NeedsRealServer("hints, collations and text indexes")
class CommandOptionsTest {
    @Sharded(shardKey = "region")
    @Document(language = "german")
    record Post(
            String id,
            @Field("r") @Indexed String region,
            @TextIndexed String text,
            @Language String tongue) {}

    interface Posts extends UrvaRepository<Post, String> {
        @Hint("r")
        @Meta(maxExecutionTimeMs = 5000)
        @ReadPreference("nearest")
        List<Post> findByRegion(String region);

        @Query(value = "{}", hint = "{region: 1}", collation = "?0")
        List<Post> inLanguage(String locale);

        List<Post> findByText(String text, Collation collation);
    }

    private final AtomicReference<BsonDocument> sent = new AtomicReference<>();
    private MongoClient client;
    private Posts posts;

    @BeforeEach
    void open(TestDatabase test) {
        client = Apps.watchedClient(
                test, event -> sent.set(BsonDocument.parse(event.getCommand().toJson())));
        posts = Repositories.of(
                Odm.builder(client.getDatabase(test.database().getName()))
                        .conventions(SpringDataConventions.builder().build())
                        .build(),
                Posts.class);
        posts.save(new Post("a", "eu", "Tee", "german"));
    }

    @AfterEach
    void close() {
        client.close();
    }

    @Test
    void aQueryHasItsHintLimitPreferenceAndCollation() {
        posts.findByRegion("eu");
        assertThat(sent.get())
                .containsAllEntriesOf(
                        BsonDocument.parse("{hint: 'r', maxTimeMS: 5000, $readPreference: {mode: 'nearest'}}"));
        posts.inLanguage("de");
        assertThat(sent.get()).containsAllEntriesOf(BsonDocument.parse("{hint: {r: 1}, collation: {locale: 'de'}}"));
        assertThat(posts.findByText("TEE", Collation.of("de").strength(1))).hasSize(1);
    }

    @Test
    void aSaveNamesTheShardKeyAndTheTextIndexItsLanguages() {
        posts.save(new Post("a", "eu", "Kaffee", "german"));
        assertThat(sent.get().getArray("updates").get(0).asDocument().getDocument("q"))
                .containsEntry("r", new BsonString("eu"));
        assertThat(posts.model().collection().listIndexes())
                .anySatisfy(index -> assertThat(index)
                        .containsEntry("default_language", "german")
                        .containsEntry("language_override", "tongue"));
    }
}
