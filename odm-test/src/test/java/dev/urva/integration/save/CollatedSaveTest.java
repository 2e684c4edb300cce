package dev.urva.integration.save;

import static com.mongodb.client.model.Filters.empty;
import static com.mongodb.client.model.Filters.eq;
import static com.mongodb.client.model.Updates.set;
import static dev.urva.integration.support.Values.get;
import static dev.urva.integration.support.Values.with;
import static dev.urva.schema.Types.array;
import static dev.urva.schema.Types.string;
import static dev.urva.schema.Types.subdocument;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.urva.annotation.Immutable;
import dev.urva.error.StrictModeException;
import dev.urva.error.VersionConflictException;
import dev.urva.integration.support.DatabaseTest;
import dev.urva.integration.support.Kind;
import dev.urva.integration.support.Shape;
import dev.urva.mongo.Model;
import dev.urva.schema.Schema;
import dev.urva.test.NeedsRealServer;
import java.util.List;
import java.util.stream.IntStream;
import org.bson.BsonDocument;
import org.bson.Document;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** "Unchanged" is judged exactly, whatever the collection's collation takes for equal. */
@NeedsRealServer("collations")
class CollatedSaveTest extends DatabaseTest {
    record Perch(String name, List<String> birds) {}

    record Cage(String id, @Immutable String keeper, List<String> birds, List<Perch> perches) {}

    static class MutableCage {
        String id;

        @Immutable
        String keeper;

        List<String> birds;
        List<Perch> perches;
    }

    private static final Shape SHAPE = Shape.of(
            Cage.class,
            MutableCage.class,
            () -> Schema.builder()
                    .withoutVersionKey()
                    .path("_id", string())
                    .path("keeper", string())
                    .path("birds", array(string()))
                    .path(
                            "perches",
                            array(subdocument(embedded()
                                    .path("name", string())
                                    .path("birds", array(string()))
                                    .build()))));

    private Model<Object> cages(Kind kind) {
        createThingsIgnoringCase(odm.database());
        store(
                "{_id: 'a', keeper: 'ann', birds: ['owl', 'jay'], perches: [{name: 'p', birds: []}, {name: 'q', birds: ['owl', 'jay']}]}");
        return model(kind, SHAPE);
    }

    @ParameterizedTest
    @EnumSource(names = {"DOC", "CLASS"})
    void aStaleCopyDoesNotUndoAChangeOfCase(Kind kind) {
        Model<Object> cages = cages(kind);
        for (String path : List.of("birds", "perches.1.birds")) {
            Object stale = with(first(cages), path, List.of("owl"));
            things.updateOne(empty(), set(path + ".0", "Owl"));
            assertThatThrownBy(() -> cages.save(stale)).isInstanceOf(VersionConflictException.class);
            assertThatThrownBy(() -> cages.saveAll(List.of(stale))).hasStackTraceContaining("VersionConflictException");
            assertThat(get(first(cages), path)).isEqualTo(List.of("Owl", "jay"));
        }
    }

    @ParameterizedTest
    @EnumSource
    void modifyStartsAgainAfterAChangeOfCase(Kind kind) {
        Model<Object> cages = cages(kind);
        cages.modify("a", cage -> {
            things.updateOne(empty(), set("birds.0", "Owl"));
            return with(cage, "birds", List.of(get(cage, "birds.0")));
        });
        assertThat(get(first(cages), "birds")).isEqualTo(List.of("Owl"));
    }

    @ParameterizedTest
    @EnumSource
    void aSaveTakesOneCommandAndTheIndexOfIds(Kind kind) {
        Model<Object> cages = cages(kind);
        things.insertMany(IntStream.range(0, 50)
                .mapToObj(i -> new Document("_id", "b" + i))
                .toList());
        Object cage = with(cages.findById("a").orElseThrow(), "birds", List.of("tit"));
        BsonDocument update = updateOf(() -> cages.save(cage));
        Document explained = odm.database()
                .runCommand(
                        new Document("explain", new Document("update", "things").append("updates", List.of(update))));
        assertThat(explained.getEmbedded(List.of("executionStats", "totalDocsExamined"), Integer.class))
                .isOne();
    }

    @Test
    void aReplacementCannotChangeTheCaseOfAnImmutableValue() {
        Model<Object> cages = cages(Kind.RECORD);
        assertThatThrownBy(() -> cages.replaceOne(eq("_id", "a"), new Cage("a", "Ann", List.of(), List.of())))
                .isInstanceOf(StrictModeException.class);
        assertThat(namesOf(() -> cages.replaceOne(eq("_id", "a"), new Cage("a", "ann", List.of(), List.of()))))
                .containsExactly("update");
    }
}
