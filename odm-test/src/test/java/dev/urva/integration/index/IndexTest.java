package dev.urva.integration.index;

import static com.mongodb.client.model.Filters.empty;
import static com.mongodb.client.model.Filters.eq;
import static com.mongodb.client.model.Filters.gt;
import static com.mongodb.client.model.Sorts.ascending;
import static com.mongodb.client.model.Sorts.descending;
import static com.mongodb.client.model.Updates.set;
import static dev.urva.mongo.Fields.asStored;
import static dev.urva.schema.Types.number;
import static dev.urva.schema.Types.string;
import static dev.urva.schema.Types.subdocument;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.mongodb.client.model.Indexes;
import dev.urva.annotation.Indexed;
import dev.urva.annotation.Unique;
import dev.urva.error.UniqueViolationException;
import dev.urva.integration.support.DatabaseTest;
import dev.urva.integration.support.Kind;
import dev.urva.integration.support.Shape;
import dev.urva.mongo.Model;
import dev.urva.mongo.Options;
import dev.urva.schema.Index;
import dev.urva.schema.Schema;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Map;
import java.util.stream.Collectors;
import org.bson.Document;
import org.bson.types.ObjectId;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class IndexTest extends DatabaseTest {
    record Part(@Indexed String code) {}

    static class MutablePart {
        @Indexed
        String code;
    }

    record Place(ObjectId id, @Unique(sparse = true) String a, Integer n, Part sub) {}

    static class MutablePlace {
        ObjectId id;

        @Unique(sparse = true)
        String a;

        Integer n;
        MutablePart sub;
    }

    private static final Shape INDEXED = Shape.of(
                    Place.class,
                    MutablePlace.class,
                    () -> Schema.builder()
                            .path("a", string().unique().sparse())
                            .path("n", number())
                            .path(
                                    "sub",
                                    subdocument(embedded()
                                            .path("code", string().index())
                                            .build())))
            .options(builder -> {
                builder.index(Index.on(Indexes.compoundIndex(ascending("a"), descending("n")))
                        .unique()
                        .partial(gt("n", "5")));
                builder.index(Index.on(asStored(ascending("at"))).expireAfter(Duration.ofDays(1)));
                builder.index(Index.on(asStored(Indexes.text("body"))));
                builder.index(Index.on(asStored(Indexes.geo2dsphere("place"))));
                builder.index(
                        Index.on(asStored(ascending("name"))).collation("en", 2).named("by_name"));
            });

    record Plain(ObjectId id, @Indexed String a) {}

    static class MutablePlain {
        ObjectId id;

        @Indexed
        String a;
    }

    private static final Shape PLAIN =
            Shape.of(Plain.class, MutablePlain.class, () -> Schema.builder().path("a", string().index()));

    record Sole(Integer id, @Unique String a) {}

    static class MutableSole {
        Integer id;

        @Unique
        String a;
    }

    private static final Shape UNIQUE =
            Shape.of(Sole.class, MutableSole.class, () -> numbered().path("a", string().unique()));

    private Map<String, Document> existing() {
        return things.listIndexes().into(new ArrayList<>()).stream()
                .collect(Collectors.toMap(index -> index.getString("name"), index -> index));
    }

    @ParameterizedTest
    @EnumSource
    void everyKindIsBuiltAndThenMatches(Kind kind) {
        Model<Object> model = model(kind, INDEXED);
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

    @ParameterizedTest
    @EnumSource
    void nothingIsDroppedUnlessAsked(Kind kind) {
        things.createIndex(ascending("other"));
        Model<Object> model = model(kind, INDEXED);
        assertThat(model.syncIndexes().undeclared()).containsExactly("other_1");
        assertThat(existing()).containsKeys("other_1", "a_1");
        model(kind, PLAIN).syncIndexes(Options.dropUndeclared());
        assertThat(existing()).containsOnlyKeys("_id_", "a_1");
        assertThat(existing().get("a_1")).doesNotContainKey("unique");
    }

    @ParameterizedTest
    @EnumSource
    void aFailedBuildIsThrownByEachWriteUntilItSucceeds(Kind kind) {
        store("{_id: 1, a: 'x'}", "{_id: 2, a: 'x'}");
        Model<Object> model = model(kind, UNIQUE);
        assertThatThrownBy(() -> model.create(Map.of("_id", 3))).isInstanceOf(UniqueViolationException.class);
        assertThatThrownBy(() -> model.updateOne(empty(), set("a", "y"))).isInstanceOf(UniqueViolationException.class);
        model.deleteOne(eq("_id", 2));
        assertThat(namesOf(() -> model.create(Map.of("_id", 3)))).containsExactly("createIndexes", "insert");
    }
}
