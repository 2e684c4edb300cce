package dev.urva.integration.save;

import static com.mongodb.client.model.Filters.empty;
import static org.assertj.core.api.Assertions.assertThat;

import com.mongodb.client.MongoClient;
import com.mongodb.client.MongoClients;
import dev.urva.integration.support.DatabaseTest;
import dev.urva.integration.support.Jvms;
import dev.urva.mongo.Model;
import dev.urva.mongo.Odm;
import dev.urva.schema.ClassSchema;
import dev.urva.test.NeedsRealServer;
import dev.urva.test.TestDatabase;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.stream.IntStream;
import org.bson.Document;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** The baselines of mutable objects do not fill the heap. */
class BaselineMemoryTest extends DatabaseTest {
    static class Account {
        Integer id;
        String owner;
    }

    @Test
    @Timeout(120)
    @NeedsRealServer("it is fast enough")
    void whatIsRememberedGoesWithItsObject(TestDatabase test) throws Exception {
        things.insertMany(IntStream.range(0, 20_000)
                .mapToObj(id -> new Document("_id", id).append("unmapped", "x".repeat(500)))
                .toList());
        Process child = Jvms.start(
                BaselineMemoryTest.class,
                List.of("-Xmx64m"),
                test.serverUri(),
                test.database().getName());
        assertThat(new String(child.getInputStream().readAllBytes(), StandardCharsets.UTF_8))
                .endsWith("1000000");
    }

    public static void main(String[] arguments) {
        try (MongoClient own = MongoClients.create(arguments[0])) {
            Model<Account> model = Odm.builder(own.getDatabase(arguments[1]))
                    .build()
                    .model(ClassSchema.builder(Account.class)
                            .collection("things")
                            .build());
            System.out.print(IntStream.range(0, 50)
                    .mapToLong(pass -> model.find(empty()).count())
                    .sum());
        }
    }
}
