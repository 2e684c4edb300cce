package dev.urva.integration.save;

import static com.mongodb.client.model.Filters.eq;
import static com.mongodb.client.model.Updates.set;
import static dev.urva.mongo.Options.unordered;
import static dev.urva.mongo.Options.upsert;
import static dev.urva.schema.Types.string;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.mongodb.client.model.DeleteOneModel;
import com.mongodb.client.model.ReplaceOneModel;
import com.mongodb.client.model.WriteModel;
import dev.urva.annotation.CreatedAt;
import dev.urva.annotation.Immutable;
import dev.urva.annotation.Version;
import dev.urva.error.DocumentNotFoundException;
import dev.urva.error.StrictModeException;
import dev.urva.error.VersionConflictException;
import dev.urva.integration.support.DatabaseTest;
import dev.urva.integration.support.Deployment;
import dev.urva.integration.support.Kind;
import dev.urva.integration.support.Shape;
import dev.urva.integration.support.Values;
import dev.urva.mongo.BatchException;
import dev.urva.mongo.Model;
import dev.urva.schema.Strict;
import dev.urva.test.NeedsRealServer;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.bson.Document;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** A replacement or delete is refused if its value's version is stale, and a replacement if it changes an immutable value. */
@Tag(Deployment.MATRIX)
@NeedsRealServer("it has pipeline updates")
class StaleReplacementTest extends DatabaseTest {
    record Frozen(
            Integer id,
            String title,
            @Immutable String code,
            @CreatedAt Instant createdAt,
            @Version Long version) {}

    static class Mutable {
        Integer id;
        String title;

        @Immutable
        String code;

        @CreatedAt
        Instant createdAt;

        @Version
        Long version;
    }

    private static final Shape SHAPE = Shape.of(
            Frozen.class,
            Mutable.class,
            () -> numbered()
                    .path("title", string())
                    .path("code", string().immutable())
                    .optimisticConcurrency());

    enum Way {
        REPLACE_ONE,
        FIND_ONE_AND_REPLACE,
        UPSERT,
        BATCH,
        UNORDERED_BATCH;

        void replace(Model<Object> model, Object value) {
            List<WriteModel<Object>> batch = List.of(new ReplaceOneModel<>(eq(1), value), new DeleteOneModel<>(eq(7)));
            try {
                switch (this) {
                    case REPLACE_ONE -> model.replaceOne(eq(1), value);
                    case FIND_ONE_AND_REPLACE -> model.findOneAndReplace(eq(1), value);
                    case UPSERT -> model.replaceOne(eq(1), value, upsert());
                    case BATCH -> model.bulkWrite(batch);
                    case UNORDERED_BATCH -> model.bulkWrite(batch, unordered());
                }
            } catch (BatchException e) {
                throw e.failures().get(0);
            }
        }
    }

    static Stream<Arguments> ways() {
        return Kind.times((Object[]) Way.values());
    }

    private Model<Object> withOne(Kind kind, Shape shape) {
        Model<Object> model = model(kind, shape);
        model.create(Map.of("_id", 1, "title", "a", "code", "c"));
        return model;
    }

    @ParameterizedTest
    @MethodSource("ways")
    @Tag(Deployment.TRANSACTIONS)
    void aStaleReplacementIsAConflictInATransaction(Kind kind, Way way) {
        Model<Object> model = withOne(kind, SHAPE);
        Object stale = Values.with(first(model), "title", "stale");
        way.replace(model, Values.with(first(model), "title", "b"));
        assertThatThrownBy(() -> odm.transaction(() -> way.replace(model, stale)))
                .isInstanceOf(VersionConflictException.class);
        assertThat(stored().get(0)).containsEntry("title", "b");
    }

    @ParameterizedTest
    @MethodSource("ways")
    void aStaleReplacementIsAConflict(Kind kind, Way way) {
        Model<Object> model = withOne(kind, SHAPE);
        Object stale = Values.with(first(model), "title", "stale");
        way.replace(model, Values.with(first(model), "title", "b"));
        List<Document> before = stored();
        assertThatThrownBy(() -> way.replace(model, stale)).isInstanceOf(VersionConflictException.class);

        assertThat(stored()).isEqualTo(before);
        way.replace(model, model.newDocument(Map.of("_id", 1, "title", "any version")));
        assertThat(stored().get(0)).containsEntry("title", "any version").containsEntry("code", "c");
    }

    @ParameterizedTest
    @EnumSource
    void aCurrentReplacementOrDeleteIsOneCommand(Kind kind) {
        Model<Object> model = withOne(kind, SHAPE);
        Object loaded = first(model);
        assertThat(namesOf(() -> model.replaceOne(eq(1), loaded))).containsExactly("update");
        Object again = first(model);
        assertThat(namesOf(() -> model.delete(again))).containsExactly("delete");
    }

    @ParameterizedTest
    @EnumSource
    void aStaleDeleteIsAConflictAndADeleteIsNotUndone(Kind kind) {
        Model<Object> model = withOne(kind, SHAPE);
        Object stale = first(model);
        model.updateOne(eq(1), set("title", "b"));
        assertThatThrownBy(() -> model.delete(stale)).isInstanceOf(VersionConflictException.class);
        assertThatThrownBy(() -> model.delete(model.newDocument(Map.of("_id", 1))))
                .isInstanceOf(VersionConflictException.class);
        assertThat(model.delete(first(model)).getDeletedCount()).isOne();
        assertThat(model.delete(stale).getDeletedCount()).isZero();
        assertThat(model.replaceOne(eq(1), stale).getMatchedCount()).isZero();
        assertThatThrownBy(() -> model.replaceOne(eq(1), stale, upsert())).isInstanceOf(VersionConflictException.class);
        assertStored();
    }

    @ParameterizedTest
    @MethodSource("ways")
    void anotherImmutableValueIsRefused(Kind kind, Way way) {
        Model<Object> model = withOne(kind, SHAPE.forDoc(schema -> schema.strict(Strict.THROW)));
        List<Document> before = stored();
        assertThatThrownBy(() -> way.replace(model, model.newDocument(Map.of("_id", 1, "code", "d"))))
                .isInstanceOf(StrictModeException.class)
                .hasMessageContaining("`code` is immutable");
        assertThat(stored()).isEqualTo(before);
        way.replace(model, model.newDocument(Map.of("_id", 1, "code", "c", "title", "b")));
        assertThat(stored().get(0)).containsEntry("title", "b");
    }

    @ParameterizedTest
    @MethodSource("ways")
    void aValueThatWasLoadedWithoutAVersionGoesStaleToo(Kind kind, Way way) {
        store("{_id: 1, title: 'a'}");
        Model<Object> model = model(kind, SHAPE);
        Object stale = first(model);
        way.replace(model, first(model));
        assertThatThrownBy(() -> way.replace(model, stale)).isInstanceOf(VersionConflictException.class);
        assertThatThrownBy(() -> model.delete(stale)).isInstanceOf(VersionConflictException.class);
    }

    @ParameterizedTest
    @MethodSource("ways")
    void anotherIdIsRefused(Kind kind, Way way) {
        Model<Object> model = withOne(kind, SHAPE);
        assertThatThrownBy(() -> way.replace(model, model.newDocument(Map.of("_id", 2))))
                .isInstanceOf(StrictModeException.class)
                .hasMessageContaining("`_id`");
    }

    sealed interface Pet {}

    record Dog(Integer id, @Immutable String chip) implements Pet {}

    record Cat(Integer id, Collar collar) implements Pet {}

    record Collar(@Immutable String serial, String color) {}

    @Test
    void anImmutableValueThatCannotBeKeptIsNotDropped() {
        Model<Pet> pets = odm.model(Pet.class);
        pets.insert(new Dog(1, "c"));
        pets.insert(new Cat(2, new Collar("s", "red")));
        assertThatThrownBy(() -> pets.replaceOne(eq(1), new Cat(1, null))).hasMessageContaining("`chip` is immutable");
        assertThatThrownBy(() -> pets.replaceOne(eq(2), new Cat(2, new Collar(null, "blue"))))
                .hasMessageContainingAll("`collar.serial` is immutable", "must repeat it");
        pets.replaceOne(eq(2), new Cat(2, new Collar("s", "blue")));
        pets.replaceOne(eq(1), new Dog(1, null));
        assertThat(pets.findById(1)).contains(new Dog(1, "c"));
    }

    static class Note {
        Integer id;
        String text;
    }

    @Test
    void anObjectThatItsCallerDeletedIsStoredAnewUnlessItHasAVersion() {
        Model<Note> notes = odm.model(Note.class);
        Note note = notes.create(Map.of("_id", 1, "text", "t"));
        notes.delete(note);
        notes.save(note);
        assertThat(notes.findById(1).orElseThrow().text).isEqualTo("t");
        Model<Mutable> versioned = odm.model(Mutable.class);
        Mutable gone = versioned.create(Map.of("_id", 1));
        versioned.delete(gone);
        assertThatThrownBy(() -> versioned.save(gone)).isInstanceOf(DocumentNotFoundException.class);
    }

    @Test
    void aSchemaThatIsNotStrictDropsIt() {
        Model<Object> model = withOne(Kind.DOC, SHAPE);
        model.replaceOne(eq(1), model.newDocument(Map.of("_id", 1, "code", "d", "title", "b")));
        assertThat(stored().get(0)).containsEntry("title", "b").containsEntry("code", "c");
    }
}
