package dev.urva.integration.read;

import static com.mongodb.client.model.Filters.and;
import static com.mongodb.client.model.Filters.empty;
import static com.mongodb.client.model.Filters.eq;
import static com.mongodb.client.model.Filters.gt;
import static com.mongodb.client.model.Filters.gte;
import static com.mongodb.client.model.Sorts.ascending;
import static com.mongodb.client.model.Sorts.descending;
import static com.mongodb.client.model.Updates.set;
import static dev.urva.hook.Event.FIND;
import static dev.urva.hook.Event.LOAD;
import static dev.urva.integration.support.Values.contents;
import static dev.urva.integration.support.Values.get;
import static dev.urva.integration.support.Values.with;
import static dev.urva.mongo.Options.collation;
import static dev.urva.mongo.Options.hint;
import static dev.urva.mongo.Options.limit;
import static dev.urva.mongo.Options.readPreference;
import static dev.urva.mongo.Options.resumeAfter;
import static dev.urva.mongo.Options.returnUpdated;
import static dev.urva.mongo.Options.skip;
import static dev.urva.mongo.Options.sort;
import static dev.urva.mongo.Options.timeLimit;
import static dev.urva.mongo.Options.writeConcern;
import static dev.urva.schema.Types.array;
import static dev.urva.schema.Types.mixed;
import static dev.urva.schema.Types.number;
import static dev.urva.schema.Types.string;
import static dev.urva.test.ValidationAssertions.assertInvalid;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.mongodb.ReadPreference;
import com.mongodb.WriteConcern;
import com.mongodb.client.model.Accumulators;
import com.mongodb.client.model.Aggregates;
import com.mongodb.client.model.Collation;
import com.mongodb.client.model.CollationStrength;
import com.mongodb.client.model.changestream.OperationType;
import dev.urva.annotation.DefaultValue;
import dev.urva.error.LimitExceededException;
import dev.urva.error.StrictModeException;
import dev.urva.integration.support.DatabaseTest;
import dev.urva.integration.support.Kind;
import dev.urva.integration.support.Shape;
import dev.urva.mongo.Change;
import dev.urva.mongo.Model;
import dev.urva.mongo.Page;
import dev.urva.test.NeedsRealServer;
import jakarta.validation.constraints.Min;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.bson.BsonDocument;
import org.bson.BsonInt32;
import org.bson.BsonRegularExpression;
import org.bson.Document;
import org.bson.codecs.pojo.annotations.BsonId;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

class QueryTest extends DatabaseTest {
    record Item(
            Integer id,
            String name,
            @Min(0) Integer n,
            @DefaultValue("[]") List<String> tags,
            Object x) {}

    static class MutableItem {
        Integer id;
        String name;

        @Min(0)
        Integer n;

        @DefaultValue("[]")
        List<String> tags;

        Object x;
    }

    // Only a schema can hide a path. To the typed kinds, the token is unknown.
    private static final Shape ITEM = Shape.of(
            Item.class,
            MutableItem.class,
            () -> numbered()
                    .path("name", string())
                    .path("n", number().min(0))
                    .path("tags", array(string()))
                    .path("x", mixed())
                    .path("token", string().select(false)));

    @BeforeEach
    void storeSome() {
        store(
                "{_id: 1, name: 'b', n: 2, tags: ['x', 'y']}",
                "{_id: 2, name: 'A', n: 2, tags: ['x']}",
                "{_id: 3, name: 'c', n: 1}",
                "{_id: 4}",
                "{_id: 5, n: null}");
    }

    private static List<Object> ids(Stream<Object> found) {
        return found.map(each -> get(each, "_id")).toList();
    }

    @ParameterizedTest
    @EnumSource
    @NeedsRealServer("collations")
    void optionsReachTheServer(Kind kind) {
        Model<Object> model = model(kind, ITEM);
        Collation anyCase = Collation.builder()
                .locale("en")
                .collationStrength(CollationStrength.SECONDARY)
                .build();
        assertThat(ids(model.find(gte("n", "1"), sort(descending("name")), skip(1), limit(1))))
                .containsExactly(1);
        assertThat(model.count(eq("name", "a"), collation(anyCase))).isEqualTo(1);
        BsonDocument find = commandsOf(() -> first(
                        model,
                        hint(ascending("_id")),
                        timeLimit(Duration.ofSeconds(9)),
                        readPreference(ReadPreference.secondaryPreferred())))
                .get(0);
        assertThat(find)
                .containsEntry("hint", json("{_id: 1}"))
                .containsEntry("maxTimeMS", new BsonInt32(9000))
                .containsEntry("$readPreference", json("{mode: 'secondaryPreferred'}"));
        BsonDocument delete = commandsOf(() -> model.deleteOne(
                        eq("name", "a"),
                        collation(anyCase),
                        writeConcern(WriteConcern.MAJORITY),
                        timeLimit(Duration.ofSeconds(9))))
                .get(0);
        assertThat(delete)
                .containsEntry("writeConcern", json("{w: 'majority'}"))
                .containsKey("maxTimeMS");
        assertThat(model.exists(eq("_id", 2))).isFalse();
    }

    @ParameterizedTest
    @EnumSource
    void summarises(Kind kind) {
        Model<Object> model = model(kind, ITEM);
        record Total(@BsonId Integer n, int count) {}
        assertThat(model.distinct("tags", String.class, empty())).containsExactly("x", "y");
        assertThat(model.distinct("_id", int.class, eq("_id", 3))).containsExactly(3);
        assertThatThrownBy(() -> model.distinct("tags", Long.class, empty()))
                .hasMessage("Path `tags` holds a String, not a Long");
        assertThat(model.aggregate(
                        List.of(Aggregates.match(gte("n", "2")), Aggregates.group("$n", Accumulators.sum("count", 1))),
                        Total.class))
                .containsExactly(new Total(2, 2));
        assertThat(model.aggregate(List.of(Aggregates.count()), Document.class))
                .containsExactly(new Document("count", 5));
        assertThat(get(model.collection().find(eq("_id", 3)).first(), "name")).isEqualTo("c");
    }

    @ParameterizedTest
    @EnumSource
    void projectsIntoASmallerRecord(Kind kind) {
        record Summary(int id, String name) {}
        Model<Object> model = model(kind, ITEM);
        assertThat(commandsOf(() -> assertThat(model.find(eq("_id", 3), Summary.class))
                                .containsExactly(new Summary(3, "c")))
                        .get(0))
                .containsEntry("projection", json("{_id: 1, name: 1}"));
    }

    @ParameterizedTest
    @EnumSource
    void deletesAndReplaces(Kind kind) {
        Model<Object> model = model(kind, ITEM);
        assertThat(ids(model.findOneAndDelete(eq("n", "2"), sort(descending("_id"))).stream()))
                .containsExactly(2);
        assertThat(model.deleteMany(gt("_id", "2")).getDeletedCount()).isEqualTo(3);
        for (Object invalid : List.of("x", -1)) {
            assertInvalid(() -> model.replaceOne(empty(), model.newDocument(Map.of("n", invalid))))
                    .onlyAt("n");
        }
        Object replaced = model.findOneAndReplace(empty(), model.newDocument(Map.of("n", "9")), returnUpdated())
                .orElseThrow();
        assertThat(get(replaced, "n")).isEqualTo(9);
        assertStored(kind.asInserted("{_id: 1, n: 9, tags: []}"));
    }

    static Stream<Arguments> pagesThroughTiesAndNulls() {
        return Kind.times(1, -1);
    }

    @ParameterizedTest
    @MethodSource
    void pagesThroughTiesAndNulls(Kind kind, int direction) {
        Model<Object> model = model(kind, ITEM);
        List<Object> seen = new ArrayList<>();
        String token = null;
        do {
            Page<Object> page = model.page(empty(), 1, token, sort(new Document("n", direction)));
            seen.addAll(ids(page.items().stream()));
            token = page.next().orElse(null);
        } while (token != null && seen.size() < 10);
        assertThat(seen).isEqualTo(direction > 0 ? List.of(4, 5, 3, 1, 2) : List.of(2, 1, 3, 5, 4));
    }

    @ParameterizedTest
    @EnumSource
    void aPageTokenMustBeWhole(Kind kind) {
        Model<Object> model = model(kind, ITEM);
        String other =
                model.page(empty(), 1, null, sort(ascending("name"))).next().orElseThrow();
        for (String token : List.of(other, other.substring(3), "%%", "")) {
            assertThatIllegalArgumentException()
                    .isThrownBy(() -> model.page(empty(), 1, token))
                    .withMessageContaining("page token");
        }
    }

    @ParameterizedTest
    @EnumSource
    void untrustedInputIsOnlyEverALiteral(Kind kind) {
        Model<Object> model = model(kind, ITEM);
        assertThat(ids(model.find(model.matching(Map.of("n", "2", "tags", "y")))))
                .containsExactly(1);
        assertInvalid(() -> model.matching(Map.of("name", Map.of("$ne", "")))).hasCastError("name");
        assertInvalid(() -> model.matching(Map.of("x", Map.of("$gt", "")))).onlyAt("x.$gt");
        assertInvalid(() -> model.matching(Map.of("name", Pattern.compile(".*"))))
                .hasCastError("name");
        assertInvalid(() -> model.findById(Map.of("$ne", 0))).hasCastError("_id");
        assertThat(model.count(model.matching(Map.of("x", new BsonRegularExpression(".*")))))
                .isZero();
        for (String key : List.of("$where", "nope", "token", "x.$ne", "x\0", "")) {
            assertThatThrownBy(() -> model.matching(Map.of(key, 1))).isInstanceOf(StrictModeException.class);
        }
    }

    @ParameterizedTest
    @EnumSource
    void keysThatCouldBecomeOperatorsAreRefusedInWrites(Kind kind) {
        Model<Object> model = model(kind, ITEM);
        for (String key : List.of("$set", "a.b", "")) {
            assertInvalid(() -> model.save(with(first(model), "x", Map.of(key, 1))));
            assertInvalid(() -> model.updateOne(empty(), set("x", List.of(Map.of(key, 1)))));
        }
        assertThatIllegalArgumentException().isThrownBy(() -> model.updateOne(empty(), set("x.$bad", 1)));
        assertThatThrownBy(() -> model.updateOne(empty(), set("tags.2000000000", "a")))
                .isInstanceOf(LimitExceededException.class);
    }

    @ParameterizedTest
    @EnumSource
    @NeedsRealServer("$currentOp")
    void aClosedOrFailedStreamLeavesNoCursor(Kind kind) {
        Model<Object> model = model(kind, ITEM);
        things.insertMany(
                IntStream.range(10, 5000).mapToObj(i -> new Document("_id", i)).toList());
        try (Stream<Object> found = model.find(empty())) {
            assertThat(found.findFirst()).isPresent();
            assertThat(openCursors()).isEqualTo(1);
        }
        assertThatIllegalStateException()
                .isThrownBy(() -> model(kind, ITEM.post(LOAD, value -> {
                            throw new IllegalStateException();
                        }))
                        .find(empty())
                        .forEach(value -> {}));
        assertThatIllegalStateException()
                .isThrownBy(() -> model(kind, ITEM.post(FIND, query -> {
                            throw new IllegalStateException();
                        }))
                        .find(empty()));
        assertThat(openCursors()).isZero();
    }

    private int openCursors() {
        return client.getDatabase("admin")
                .aggregate(List.of(
                        json("{$currentOp: {idleCursors: true}}"),
                        Aggregates.match(and(
                                eq("type", "idleCursor"),
                                eq("ns", things.getNamespace().getFullName())))))
                .into(new ArrayList<>())
                .size();
    }

    @ParameterizedTest
    @EnumSource
    @Timeout(60)
    @NeedsRealServer("change streams")
    void watchGivesModelDocumentsAndResumes(Kind kind) {
        Model<Object> model = model(kind, ITEM);
        Change<Object> first;
        try (Stream<Change<Object>> changes = model.watch()) {
            model.create(kind.either(Map.of("_id", 9, "n", "1", "token", "t"), Map.of("_id", 9, "n", "1")));
            model.deleteOne(eq("_id", 9));
            first = changes.findFirst().orElseThrow();
        }
        assertThat(contents(first.document().orElseThrow()))
                .containsEntry("n", 1)
                .doesNotContainKey("token");
        try (Stream<Change<Object>> changes = model.watch(resumeAfter(first.resumeToken()))) {
            assertThat(changes.findFirst().orElseThrow())
                    .extracting(Change::type, Change::id)
                    .containsExactly(OperationType.DELETE, 9);
        }
    }
}
