package dev.urva.integration;

import static com.mongodb.client.model.Filters.empty;
import static com.mongodb.client.model.Filters.eq;
import static com.mongodb.client.model.Filters.gt;
import static com.mongodb.client.model.Sorts.ascending;
import static com.mongodb.client.model.Sorts.descending;
import static com.mongodb.client.model.Updates.set;
import static dev.urva.schema.Types.number;
import static dev.urva.schema.Types.string;
import static dev.urva.schema.Types.subdocument;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.mongodb.client.model.Indexes;
import dev.urva.document.Doc;
import dev.urva.error.UniqueViolationException;
import dev.urva.mongo.Model;
import dev.urva.mongo.Options;
import dev.urva.schema.Index;
import dev.urva.schema.Schema;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Map;
import java.util.stream.Collectors;
import org.bson.Document;
import org.junit.jupiter.api.Test;

class IndexTest extends DatabaseTest {
    private static Schema.Builder indexed() {
        return Schema.builder()
                .path("a", string().unique().sparse())
                .path("n", number())
                .path(
                        "sub",
                        subdocument(embedded().path("code", string().index()).build()))
                .index(Index.on(Indexes.compoundIndex(ascending("a"), descending("n")))
                        .unique()
                        .partial(gt("n", "5")))
                .index(Index.on(ascending("at")).expireAfter(Duration.ofDays(1)))
                .index(Index.on(Indexes.text("body")))
                .index(Index.on(Indexes.geo2dsphere("place")))
                .index(Index.on(ascending("name")).collation("en", 2).named("by_name"));
    }

    private Map<String, Document> existing() {
        return things.listIndexes().into(new ArrayList<>()).stream()
                .collect(Collectors.toMap(index -> index.getString("name"), index -> index));
    }

    @Test
    void everyKindIsBuiltAndThenMatches() {
        Model<Doc> model = model(indexed());
        assertThat(model.diffIndexes().missing())
                .containsExactly("a_1", "sub.code_1", "a_1_n_-1", "at_1", "body_text", "place_2dsphere", "by_name");
        model.init();
        assertThat(model.diffIndexes()).hasToString("missing [], undeclared []");
        assertThat(existing().get("a_1_n_-1"))
                .containsEntry("partialFilterExpression", Document.parse("{n: {$gt: 5}}"))
                .containsEntry("unique", true);
        assertThat(existing()
                        .get("at_1")
                        .get("expireAfterSeconds", Number.class)
                        .intValue())
                .isEqualTo(86_400);
    }

    @Test
    void nothingIsDroppedUnlessAsked() {
        things.createIndex(ascending("other"));
        Model<Doc> model = model(indexed());
        assertThat(model.syncIndexes().undeclared()).containsExactly("other_1");
        assertThat(existing()).containsKeys("other_1", "a_1");
        model(Schema.builder().path("a", string().index())).syncIndexes(Options.dropUndeclared());
        assertThat(existing()).containsOnlyKeys("_id_", "a_1");
        assertThat(existing().get("a_1")).doesNotContainKey("unique");
    }

    @Test
    void aFailedBuildIsThrownByEachWriteUntilItSucceeds() {
        store("{_id: 1, a: 'x'}", "{_id: 2, a: 'x'}");
        Model<Doc> model = model(numbered().path("a", string().unique()));
        assertThatThrownBy(() -> model.create(Map.of("_id", 3))).isInstanceOf(UniqueViolationException.class);
        assertThatThrownBy(() -> model.updateOne(empty(), set("a", "y"))).isInstanceOf(UniqueViolationException.class);
        model.deleteOne(eq("_id", 2));
        assertThat(namesOf(() -> model.create(Map.of("_id", 3)))).containsExactly("createIndexes", "insert");
    }
}
