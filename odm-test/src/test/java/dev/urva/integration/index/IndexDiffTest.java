package dev.urva.integration.index;

import static com.mongodb.client.model.Filters.eq;
import static com.mongodb.client.model.Filters.gt;
import static com.mongodb.client.model.Sorts.ascending;
import static dev.urva.mongo.Options.dropUndeclared;
import static dev.urva.schema.Types.mixed;
import static dev.urva.schema.Types.string;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.mongodb.MongoCommandException;
import com.mongodb.client.model.Indexes;
import dev.urva.document.Doc;
import dev.urva.error.UniqueViolationException;
import dev.urva.integration.support.DatabaseTest;
import dev.urva.mongo.Model;
import dev.urva.schema.Index;
import dev.urva.schema.Schema;
import dev.urva.test.NeedsRealServer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.bson.Document;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Indexes are declared alike for every kind of value, so one kind stands for all. */
@NeedsRealServer("the options of indexes")
class IndexDiffTest extends DatabaseTest {
    private static final String CASELESS = "{locale: 'en', strength: 2}";
    private static final Index ON_A = Index.on(ascending("a"));

    private Model<Doc> declaring(Index... indexes) {
        Schema.Builder schema =
                numbered().withoutVersionKey().path("a", mixed()).path("b", mixed());
        Stream.of(indexes).forEach(schema::index);
        return model(schema);
    }

    private void existing(String index) {
        odm.database().runCommand(json("{createIndexes: 'things', indexes: [" + index + "]}"));
    }

    private List<String> names() {
        return things.listIndexes().map(index -> index.getString("name")).into(new ArrayList<>());
    }

    static Stream<Arguments> anotherSpellingIsTheSameIndex() {
        return Stream.of(
                Arguments.of(ON_A, "{name: 'x', key: {a: 1.0}}"),
                Arguments.of(ON_A.with("collation", json("{locale: 'simple'}")), "{name: 'x', key: {a: 1}}"),
                Arguments.of(
                        ON_A.partial(json("{b: {$type: 2}}")),
                        "{name: 'x', key: {a: 1}, partialFilterExpression: {b: {$type: 'string'}}}"),
                Arguments.of(
                        ON_A.collation("th", 2), "{name: 'x', key: {a: 1}, collation: {locale: 'th', strength: 2}}"),
                Arguments.of(
                        ON_A.partial(gt("b", 5)), "{name: 'x', key: {a: 1}, partialFilterExpression: {b: {$gt: 5.0}}}"),
                Arguments.of(
                        ON_A.partial(eq("b", 5)), "{name: 'x', key: {a: 1}, partialFilterExpression: {b: {$eq: 5}}}"),
                Arguments.of(
                        ON_A.partial(json("{a: 1, b: 2}")),
                        "{name: 'x', key: {a: 1}, partialFilterExpression: {$and: [{b: 2}, {a: 1}]}}"),
                Arguments.of(
                        Index.on(Indexes.text("a")), "{name: 'x', key: {a: 'text'}, default_language: 'english'}"));
    }

    @ParameterizedTest
    @MethodSource
    void anotherSpellingIsTheSameIndex(Index declared, String present) {
        existing(present);
        Model<Doc> model = declaring(declared);
        assertThat(model.diffIndexes()).hasToString("missing [], undeclared []");
        assertThat(namesOf(model::init)).isEmpty();
    }

    static Stream<Arguments> anotherOptionIsADifferenceThatSyncMends() {
        return Stream.of(
                Arguments.of(ON_A, "{name: 'a_1', key: {a: 1}, hidden: true}"),
                Arguments.of(
                        ON_A.collation("en", 2),
                        "{name: 'x', key: {a: 1}, collation: {locale: 'en', strength: 2, alternate: 'shifted'}}"),
                Arguments.of(ON_A.unique(), "{name: 'a_1', key: {a: 1}, unique: true, hidden: true}"),
                Arguments.of(ON_A.unique(), "{name: 'a_1', key: {a: 1}}"),
                Arguments.of(ON_A, "{name: 'a_1', key: {a: 1}, collation: " + CASELESS + "}"),
                Arguments.of(Index.on(Indexes.text("a")), "{name: 'x', key: {a: 'text'}, default_language: 'german'}"),
                Arguments.of(
                        Index.on(ascending("$**")).with("wildcardProjection", json("{a: 1}")),
                        "{name: 'x', key: {'$**': 1}, wildcardProjection: {b: 1}}"));
    }

    @ParameterizedTest
    @MethodSource
    void anotherOptionIsADifferenceThatSyncMends(Index declared, String present) {
        existing(present);
        Model<Doc> model = declaring(declared);
        assertThat(List.of(model.diffIndexes().missing(), model.diffIndexes().undeclared()))
                .allSatisfy(names -> assertThat(names).hasSize(1));
        model.syncIndexes(dropUndeclared());
        assertThat(model.diffIndexes()).hasToString("missing [], undeclared []");
        assertThat(names()).hasSize(2);
    }

    @Test
    void aDefaultCollationIsNoDifference() {
        odm.database().runCommand(json("{create: 'things', collation: " + CASELESS + "}"));
        Model<Doc> model = declaring(ON_A.unique(), Index.on(Indexes.text("b")));
        model.init();
        assertThat(model.diffIndexes()).hasToString("missing [], undeclared []");
    }

    @Test
    void aSparseAndPartialIndexCoversADocumentWithAnyOfItsKeys() {
        Model<Doc> model =
                declaring(Index.on(ascending("a", "b")).unique().sparse().partial(gt("_id", 0)));
        Stream.of("{_id: 1}", "{_id: 2}", "{_id: 3, b: 1}", "{_id: -1, b: 1}")
                .map(Document::parse)
                .forEach(model::create);
        assertThatThrownBy(() -> model.create(Map.of("_id", 4, "b", 1))).isInstanceOf(UniqueViolationException.class);
        assertThat(model.diffIndexes()).hasToString("missing [], undeclared []");
    }

    @Test
    void suchAnIndexOfFormat1GetsASiblingUntilItIsDropped() {
        existing(
                "{name: 'a_1_b_1', key: {a: 1, b: 1}, unique: true, partialFilterExpression: {$and: [{_id: {$gt: 0}}, {a: {$exists: true}}]}}");
        Model<Doc> model =
                declaring(Index.on(ascending("a", "b")).unique().sparse().partial(gt("_id", 0)));
        model.create(Map.of("_id", 1, "b", 1));
        assertThatThrownBy(() -> model.create(Map.of("_id", 2, "b", 1))).isInstanceOf(UniqueViolationException.class);
        model.syncIndexes(dropUndeclared());
        assertThat(names()).containsExactly("_id_", "a_1_b_1_sparse");
    }

    @ParameterizedTest
    @ValueSource(strings = {"a_1", "other"})
    void aFailedBuildLeavesTheOldIndexes(String name) {
        existing("{name: '" + name + "', key: {a: 1}, unique: true}, {name: 'b_1', key: {b: 1}}");
        store("{_id: 1, a: 'x'}", "{_id: 2, a: 'X'}");
        List<Document> before = things.listIndexes().into(new ArrayList<>());
        assertThatThrownBy(() -> declaring(ON_A.unique().collation("en", 2)).syncIndexes(dropUndeclared()))
                .isInstanceOf(UniqueViolationException.class);
        assertThat(things.listIndexes()).containsExactlyElementsOf(before);
    }

    @Test
    void anIndexThatHadToMakeWayIsPutBack() {
        existing("{name: 'a_1', key: {a: 1}, unique: true}");
        store("{_id: 1, a: 'no place'}");
        assertThatThrownBy(() -> declaring(Index.on(Indexes.geo2dsphere("a")).named("a_1"))
                        .syncIndexes(dropUndeclared()))
                .isInstanceOf(MongoCommandException.class);
        assertThatThrownBy(() -> store("{_id: 2, a: 'no place'}")).hasMessageContaining("duplicate key");
    }

    @Test
    void duplicatesAreRefusedAtEachStepOfAReplacement() {
        existing("{name: 'a_1', key: {a: 1}, unique: true}");
        store("{_id: 1, a: 'x'}");
        List<Throwable> refusals = new ArrayList<>();
        beforeCommand = name -> refusals.add(catchThrowable(() -> store("{_id: 2, a: 'x'}")));
        declaring(ON_A.unique().collation("en", 2)).syncIndexes(dropUndeclared());
        assertThat(refusals).hasSize(2).doesNotContainNull();
        assertThat(names()).containsExactly("_id_", "a_1");
    }

    @Test
    void theIndexOfTheShardKeyIsKept() {
        existing("{name: 'shards', key: {a: 'hashed'}}, {name: 'b_1', key: {b: 1}}");
        assertThat(model(numbered().path("a", string()).shardKey("a"))
                        .syncIndexes(dropUndeclared())
                        .undeclared())
                .containsExactly("b_1");
        Model<Doc> rival = model(
                numbered().path("a", string()).shardKey("a").index(ON_A.sparse().named("shards")));
        assertThatIllegalStateException()
                .isThrownBy(() -> rival.syncIndexes(dropUndeclared()))
                .withMessageContaining("named(..)");
        assertThat(names()).containsExactly("_id_", "shards");
    }
}
