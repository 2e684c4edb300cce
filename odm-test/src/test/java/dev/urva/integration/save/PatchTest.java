package dev.urva.integration.save;

import static com.mongodb.client.model.Filters.empty;
import static com.mongodb.client.model.Filters.eq;
import static dev.urva.mongo.Options.onlyPaths;
import static dev.urva.schema.Types.array;
import static dev.urva.schema.Types.int32;
import static dev.urva.schema.Types.mixed;
import static dev.urva.schema.Types.string;
import static dev.urva.schema.Types.subdocument;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.urva.annotation.Immutable;
import dev.urva.annotation.UpdatedAt;
import dev.urva.document.Doc;
import dev.urva.error.StrictModeException;
import dev.urva.error.ValidationException;
import dev.urva.hook.Event;
import dev.urva.integration.support.DatabaseTest;
import dev.urva.integration.support.Deployment;
import dev.urva.mongo.Model;
import dev.urva.schema.Schema;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.bson.Document;
import org.bson.codecs.pojo.annotations.BsonId;
import org.bson.codecs.pojo.annotations.BsonProperty;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@Tag(Deployment.MATRIX)
class PatchTest extends DatabaseTest {
    record Holder(@BsonId int id, Object value) {}

    static class MutableHolder {
        @BsonId
        int id;

        Object value;
    }

    /** The examples of RFC 7396, by Paul Hoffman and James Snell: sections 1 and 3, and appendix A. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            {a: 'b', c: {d: 'e', f: 'g'}} | {a: 'z', c: {f: null}}    | {a: 'z', c: {d: 'e'}}
            {title: 'Goodbye!', author: {givenName: 'John', familyName: 'Doe'}, tags: ['example', 'sample'], content: 'This will be unchanged'} \
            | {title: 'Hello!', phoneNumber: '+01-123-456-7890', author: {familyName: null}, tags: ['example']} \
            | {title: 'Hello!', author: {givenName: 'John'}, tags: ['example'], content: 'This will be unchanged', phoneNumber: '+01-123-456-7890'}
            {a: 'b'}         | {a: 'c'}               | {a: 'c'}
            {a: 'b'}         | {b: 'c'}               | {a: 'b', b: 'c'}
            {a: 'b'}         | {a: null}              | {}
            {a: 'b', b: 'c'} | {a: null}              | {b: 'c'}
            {a: ['b']}       | {a: 'c'}               | {a: 'c'}
            {a: 'c'}         | {a: ['b']}             | {a: ['b']}
            {a: {b: 'c'}}    | {a: {b: 'd', c: null}} | {a: {b: 'd'}}
            {a: [{b: 'c'}]}  | {a: [1]}               | {a: [1]}
            ['a', 'b']       | ['c', 'd']             | ['c', 'd']
            {a: 'b'}         | ['c']                  | ['c']
            {a: 'foo'}       | null                   | null
            {a: 'foo'}       | 'bar'                  | 'bar'
            {e: null}        | {a: 1}                 | {e: null, a: 1}
            [1, 2]           | {a: 'b', c: null}      | {a: 'b'}
            {}               | {a: {bb: {ccc: null}}} | {a: {bb: {}}}
            """)
    void theExamplesOfTheRfcHold(String original, String patch, String result) {
        for (Model<?> model :
                List.of(model(numbered().path("value", mixed())), model(Holder.class), model(MutableHolder.class))) {
            things.deleteMany(empty());
            store("{_id: 1, value: " + original + "}");
            model.patch(1, Document.parse("{value: " + patch + "}"));
            assertThat(stored().get(0).get("value"))
                    .isEqualTo(Document.parse("{value: " + result + "}").get("value"));
        }
    }

    record Part(int id, @Immutable String code, String note) {}

    record Machine(
            @BsonId int id,
            @BsonProperty("n") String name,
            @Immutable String serial,
            Part main,
            List<Part> parts,
            @UpdatedAt Instant updatedAt) {
        Machine {
            if ("bad".equals(name)) {
                throw new IllegalArgumentException("a bad name");
            }
        }
    }

    private static final String MACHINE =
            "{_id: 1, serial: 's', main: {id: 1, code: 'm'}, parts: [{id: 2, code: 'p'}]}";

    private List<Model<?>> machines() {
        Schema part = embedded()
                .path("id", int32())
                .path("code", string().immutable())
                .path("note", string())
                .build();
        return List.of(
                model(Machine.class),
                model(numbered()
                        .timestamps()
                        .path("serial", string().immutable())
                        .path("main", subdocument(part))
                        .path("parts", array(subdocument(part)))));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{serial: 't'}",
                "{serial: null}",
                "{main: {code: 'x'}}",
                "{main: null}",
                "{parts: [{id: '2', code: 'x'}]}",
                "{updatedAt: '2020-01-01'}"
            })
    void whatIsImmutableCannotBeChanged(String patch) {
        store(MACHINE);
        for (Model<?> model : machines()) {
            assertThatThrownBy(() -> model.patch(1, Document.parse(patch)))
                    .isInstanceOf(StrictModeException.class)
                    .hasMessageContaining("cannot change");
        }
        assertStored(MACHINE);
    }

    @Test
    void anElementOfAClassCannotLeaveOutWhatIsImmutable() {
        store(MACHINE);
        assertThatThrownBy(() -> model(Machine.class).patch(1, Document.parse("{parts: [{id: 2, note: 'a'}]}")))
                .isInstanceOfSatisfying(
                        StrictModeException.class, e -> assertThat(e.path()).isEqualTo("parts.0.code"));
        assertStored(MACHINE);
    }

    @Test
    void whatIsImmutableCanBeRepeated() {
        for (Model<?> model : machines()) {
            things.deleteMany(empty());
            store(MACHINE);
            String changed =
                    "{_id: 1, serial: 's', main: {id: 1, code: 'm', note: 'a'}, parts: [{id: 3, code: 'new'}, {id: 2, code: 'p', note: 'b'}]}";
            model.patch(1, Document.parse(changed));
            assertThat(stored().get(0))
                    .containsAllEntriesOf(Document.parse(changed))
                    .containsKey("updatedAt");
        }
    }

    @Test
    void keysAreJavaOrStoredNames() {
        Model<Machine> model = model(Machine.class);
        store("{_id: 1}");
        assertThat(model.patch(1, Map.of("name", "a", "id", 1), onlyPaths("n")).map(Machine::name))
                .contains("a");
        assertThat(model.patch(1, Map.of("n", "b"), onlyPaths("name")).map(Machine::name))
                .contains("b");
        assertThatThrownBy(() -> model.patch(1, Map.of("n", "c", "name", "d"))).hasMessageContaining("named twice");
        assertThatThrownBy(() -> model.patch(1, Map.of("n", "bad")))
                .isInstanceOf(ValidationException.class)
                .hasMessageContaining("a bad name");
        assertThat(stored().get(0)).containsEntry("n", "b");
    }

    @Test
    void hiddenPathsAreNeitherShownNorChangedNorLost() {
        Schema login = embedded()
                .path("user", string())
                .path("hash", string().select(false))
                .build();
        Model<Doc> model = model(numbered()
                .path("token", string().select(false))
                .path("login", subdocument(login))
                .path("others", array(subdocument(login))));
        store("{_id: 1, token: 't', login: {user: 'a', hash: 'h'}, others: [{user: 'b', hash: 'i'}]}");
        for (String patch :
                List.of("{token: 't'}", "{token: null}", "{login: {hash: 'x'}}", "{login: null}", "{others: []}")) {
            assertThatThrownBy(() -> model.patch(1, Document.parse(patch)), patch)
                    .isInstanceOf(StrictModeException.class)
                    .hasMessageContaining("hidden");
        }
        Doc patched = model.patch(1, Map.of("login", Map.of("user", "c"))).orElseThrow();
        assertThat(patched.toJson()).doesNotContain("token", "hash");
        assertStored("{_id: 1, token: 't', login: {user: 'c', hash: 'h'}, others: [{user: 'b', hash: 'i'}]}");
    }

    @Test
    void theHooksOfAFindAndASaveRun() {
        List<String> calls = new ArrayList<>();
        Model<Doc> model = model(numbered()
                .path("tenant", string())
                .path("n", int32())
                .pre(Event.FIND_ONE, query -> query.where(eq("tenant", "ours")))
                .post(Event.LOAD, doc -> calls.add("load"))
                .pre(Event.SAVE, doc -> calls.add("pre " + doc.modifiedPaths()))
                .post(Event.SAVE, doc -> calls.add("post")));
        store("{_id: 1, tenant: 'ours'}", "{_id: 2, tenant: 'theirs'}");
        assertThat(model.patch(2, Map.of("n", 1))).isEmpty();
        assertThat(model.patch(1, Map.of("n", 1))).isPresent();
        assertThat(calls).containsExactly("load", "pre [n]", "post");
        assertStored("{_id: 1, tenant: 'ours', n: 1}", "{_id: 2, tenant: 'theirs'}");
    }

    record Shelf(@BsonId int id, Map<String, Part> parts) {}

    @Test
    void aMapEntryMayGoWithItsImmutableValues() {
        store("{_id: 1, parts: {a: {id: 1, code: 'a'}, b: {id: 2, code: 'b'}}}");
        model(Shelf.class).patch(1, Document.parse("{parts: {a: null}}"));
        assertStored("{_id: 1, parts: {b: {id: 2, code: 'b'}}}");
    }
}
