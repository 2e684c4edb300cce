package dev.urva.integration.save;

import static com.mongodb.client.model.Filters.empty;
import static com.mongodb.client.model.Updates.inc;
import static com.mongodb.client.model.Updates.set;
import static dev.urva.hook.Event.SAVE;
import static dev.urva.integration.support.Values.contents;
import static dev.urva.integration.support.Values.get;
import static dev.urva.integration.support.Values.with;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.urva.annotation.UpdatedAt;
import dev.urva.annotation.Version;
import dev.urva.error.DocumentNotFoundException;
import dev.urva.error.VersionConflictException;
import dev.urva.integration.support.DatabaseTest;
import dev.urva.integration.support.Deployment;
import dev.urva.integration.support.Kind;
import dev.urva.integration.support.Shape;
import dev.urva.mongo.Model;
import dev.urva.schema.Schema;
import dev.urva.test.NeedsRealServer;
import java.time.Instant;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** The save of an object that was just loaded skips its read, and is still right if the stored document has moved on. */
@Tag(Deployment.MATRIX)
class LoadThenSaveTest extends DatabaseTest {
    record Note(
            int id, String title, String body, @UpdatedAt Instant at) {}

    static class MutableNote {
        int id;
        String title;
        String body;

        @UpdatedAt
        Instant at;
    }

    record Page(
            String id, String title, String body, @Version Integer version) {}

    static class MutablePage {
        String id;
        String title;
        String body;

        @Version
        Integer version;
    }

    private static final Shape NOTE = Shape.of(Note.class, MutableNote.class, Schema::builder);
    private static final Shape PAGE = Shape.of(Page.class, MutablePage.class, Schema::builder);

    private final AtomicInteger hooks = new AtomicInteger();

    private Model<Object> notes(Kind kind) {
        store("{_id: 1, title: 't', body: 'b', legacy: 1}");
        return model(kind, NOTE.pre(SAVE, note -> {
            hooks.incrementAndGet();
            return note;
        }));
    }

    @ParameterizedTest
    @EnumSource(names = {"RECORD", "CLASS"})
    void itIsOneCommand(Kind kind) {
        Model<Object> model = notes(kind);
        Object byId = model.findById(1).orElseThrow();
        assertThat(namesOf(() -> model.save(with(byId, "title", "u")))).containsExactly("update");
        Object listed = model.find(empty()).toList().get(0);
        assertThat(namesOf(() -> model.save(with(listed, "body", "c")))).containsExactly("update");
        assertThat(stored().get(0)).containsAllEntriesOf(Map.of("title", "u", "body", "c", "legacy", 1));
    }

    static Stream<Arguments> whateverHappenedSinceARecordIsStoredWhole() {
        return Stream.of("t", "edited")
                .flatMap(title -> Stream.of(
                                "{$set: {body: 'theirs', at: {$date: 5}}}",
                                "{$set: {title: 'edited', legacy: 2}}",
                                "delete")
                        .map(other -> Arguments.of(title, other)));
    }

    @ParameterizedTest
    @MethodSource
    void whateverHappenedSinceARecordIsStoredWhole(String title, String other) {
        Model<Object> model = notes(Kind.RECORD);
        Object loaded = first(model);
        if (other.equals("delete")) {
            things.deleteMany(empty());
        } else {
            things.updateOne(empty(), json(other));
        }
        Object legacy =
                stored().stream().map(each -> each.get("legacy")).findFirst().orElse(null);
        Object saved = model.save(with(loaded, "title", title));
        assertThat(contents(first(model)))
                .isEqualTo(contents(saved))
                .containsEntry("title", title)
                .containsEntry("body", "b");
        assertThat(stored().get(0).get("legacy")).isEqualTo(legacy);
        assertThat(hooks).hasValue(1);
    }

    @ParameterizedTest
    @EnumSource(names = {"RECORD", "CLASS"})
    void aVersionIsJudgedByWhatIsStored(Kind kind) {
        Model<Object> model = model(kind, PAGE);
        store("{_id: 'p', title: 't', version: 1}");
        Object stale = first(model);
        things.updateOne(empty(), inc("version", 1));
        assertThatThrownBy(() -> model.save(stale)).isInstanceOf(VersionConflictException.class);

        Object other = first(model);
        things.updateOne(empty(), inc("version", 1));
        assertThat(get(model.save(with(first(model(kind, PAGE)), "title", "u")), "version"))
                .isEqualTo(4);
        first(model);
        things.deleteMany(empty());
        assertThatThrownBy(() -> model.save(with(other, "title", "v"))).isInstanceOf(DocumentNotFoundException.class);
    }

    @ParameterizedTest
    @EnumSource(names = {"RECORD", "CLASS"})
    @NeedsRealServer("collations")
    void aDefaultCollationHidesNoEdit(Kind kind) {
        createThingsIgnoringCase(odm.database());
        for (Map.Entry<Shape, String> each : Map.of(
                        NOTE, "{_id: 1, body: 'b'}", PAGE, "{_id: 'p', body: 'b', version: 0}")
                .entrySet()) {
            things.deleteMany(empty());
            store(each.getValue());
            Model<Object> model = model(kind, each.getKey());
            Object loaded = first(model);
            things.updateOne(empty(), set("body", "B"));
            model.save(with(loaded, "title", "t"));
            assertThat(stored().get(0)).containsEntry("body", kind == Kind.RECORD ? "b" : "B");
        }
    }
}
