package dev.urva.integration.send;

import static com.mongodb.client.model.Filters.empty;
import static com.mongodb.client.model.Updates.push;
import static com.mongodb.client.model.Updates.set;
import static dev.urva.mongo.Options.unordered;
import static dev.urva.schema.Types.array;
import static dev.urva.schema.Types.date;
import static dev.urva.schema.Types.decimal;
import static dev.urva.schema.Types.int64;
import static dev.urva.schema.Types.mixed;
import static dev.urva.schema.Types.number;
import static dev.urva.schema.Types.string;
import static dev.urva.test.ValidationAssertions.assertInvalid;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import com.mongodb.client.MongoClient;
import com.mongodb.client.MongoClients;
import dev.urva.document.Doc;
import dev.urva.error.LimitExceededException;
import dev.urva.error.ValidationException;
import dev.urva.error.ValidationResult;
import dev.urva.integration.support.Jvms;
import dev.urva.mongo.BatchException;
import dev.urva.mongo.Model;
import dev.urva.mongo.Odm;
import dev.urva.schema.Schema;
import dev.urva.test.NeedsRealServer;
import dev.urva.test.TestDatabase;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.bson.types.ObjectId;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Hostile input is refused by name, in a JVM with a small heap. */
@NeedsRealServer("it has the size limits")
class LimitsTest {
    record Link(ObjectId id, List<Link> next, Object any) {}

    @Test
    @Timeout(120)
    void underASmallHeap(TestDatabase test) throws Exception {
        Process child = Jvms.start(
                LimitsTest.class,
                List.of("-Xmx128m"),
                test.serverUri(),
                test.database().getName());
        assertThat(new String(child.getInputStream().readAllBytes(), StandardCharsets.UTF_8))
                .isEqualToIgnoringNewLines("all refused");
        assertThat(child.waitFor()).isZero();
    }

    public static void main(String[] arguments) {
        try (MongoClient client = MongoClients.create(arguments[0])) {
            Odm odm = Odm.builder(client.getDatabase(arguments[1])).build();
            Model<Doc> model = odm.model(
                    "Thing",
                    Schema.builder()
                            .path("x", mixed())
                            .path("tags", array(string().maxLength(1)))
                            .path("text", string())
                            .path("more", string())
                            .path("n", number())
                            .path("c", decimal())
                            .path("l", int64())
                            .path("d", date())
                            .build());
            nesting(model, odm.model(Link.class));
            sizes(model);
            System.out.print("all refused");
        }
    }

    private static Object nest(int levels) {
        return levels == 0 ? 1 : Map.of("k", nest(levels - 1));
    }

    private static void refused(String limit, Runnable attempt) {
        assertThatThrownBy(attempt::run)
                .isInstanceOf(LimitExceededException.class)
                .hasMessageContaining(limit);
    }

    private static void nesting(Model<Doc> model, Model<Link> links) {
        model.create(Map.of("x", nest(99)));
        Map<String, Object> cyclic = new HashMap<>();
        cyclic.putAll(Map.of("a", cyclic, "b", cyclic));
        for (Object value : List.of(nest(100), cyclic)) {
            refused("100 levels", () -> model.create(Map.of("x", value)));
            refused("100 levels", () -> model.updateOne(empty(), set("x", value)));
            refused("100 levels", () -> model.matching(Map.of("x", value)));
            refused("100 levels", () -> links.save(new Link(null, null, value)));
        }
        Link loop = new Link(null, new ArrayList<>(), null);
        loop.next().addAll(List.of(loop, loop));
        refused("100 levels", () -> links.save(loop));
        refused("100 levels", () -> links.updateOne(empty(), push("next", loop)));
        refused("100 levels", () -> model.newDocument(Map.of()).set("x" + ".k".repeat(100_000), 1));
        assertThatThrownBy(() -> model.create(Map.of("text", cyclic))).isInstanceOf(ValidationException.class);
        assertThat(catchThrowable(() -> model.create(Map.of("n", "1\nINFO forged"))))
                .hasMessageNotContaining("\n");
        assertInvalid(() -> model.create(Map.of("x", Map.of("a\0b", 1))));
        assertInvalid(() -> model.updateOne(empty(), set("x", Map.of("a\0b", 1))));
    }

    private static void sizes(Model<Doc> model) {
        refused("1500000", () -> model.newDocument(Map.of()).set("tags.2000000000", "a"));
        refused("1500000", () -> model.newDocument(Map.of("tags.2000000000", "a")));
        for (String path : List.of("n", "c", "l")) {
            for (Object huge : List.of("1e999999999", new BigDecimal("1e999999999"), "1e-999999999")) {
                assertThat(model.newDocument(Map.of(path, huge))
                                .validateSync()
                                .errors()
                                .get(path)
                                .reason())
                        .hasMessageContaining("limit of 6200");
            }
        }
        ValidationResult result = model.newDocument(Map.of("tags", Collections.nCopies(1_000_000, "long")))
                .validateSync();
        assertThat(List.of((long) result.errors().size(), result.omitted())).containsExactly(1000L, 999_000L);
        refused("16 MB", () -> model.create(Map.of("x", Collections.nCopies(1000, "x".repeat(1 << 20)))));
        String nine = "x".repeat(9 << 20);
        Doc doc = model.create(Map.of("text", nine));
        refused("16 MB", () -> model.save(doc.set("more", nine)));
        BatchException batch = catchThrowableOfType(
                BatchException.class,
                () -> model.insertMany(
                        List.of(model.newDocument(Map.of()), model.newDocument(Map.of("text", nine, "more", nine))),
                        unordered()));
        assertThat(batch.failures().get(1)).isInstanceOf(LimitExceededException.class);
        assertThat(batch.result().written()).containsExactly(0);
    }
}
