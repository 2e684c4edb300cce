package dev.urva.integration.save;

import static com.mongodb.client.model.Filters.empty;
import static com.mongodb.client.model.Filters.eq;
import static dev.urva.schema.Types.array;
import static dev.urva.schema.Types.int32;
import static dev.urva.schema.Types.string;
import static dev.urva.schema.Types.subdocument;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.urva.annotation.DefaultValue;
import dev.urva.error.StrictModeException;
import dev.urva.error.ValidationException;
import dev.urva.integration.support.DatabaseTest;
import dev.urva.mongo.Model;
import dev.urva.mongo.Options;
import dev.urva.schema.Schema;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.bson.Document;
import org.bson.codecs.pojo.annotations.BsonId;
import org.bson.types.ObjectId;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A save stores what a record or class holds, whatever its constructor does, and leaves the caller's objects to the caller. */
class ObjectIntegrityTest extends DatabaseTest {
    record Member(@BsonId int id, Set<String> roles) {
        Member {
            roles = Set.copyOf(roles);
        }
    }

    @Test
    void aSetLosesTheElementThatWasRemoved() {
        Model<Member> members = model(Member.class);
        for (int id = 0; id < 30; id++) {
            List<String> roles = List.of("c" + id, "a" + id, "b" + id);
            things.insertOne(new Document("_id", id).append("roles", roles));
            Set<String> kept = new HashSet<>(members.findById(id).orElseThrow().roles());
            kept.remove("a" + id);
            Member saved = members.save(new Member(id, kept));
            assertThat(members.findById(id)).contains(saved);
            assertThat(things.find(eq(id)).first().getList("roles", String.class))
                    .containsExactlyInAnyOrder("c" + id, "b" + id);
        }
    }

    record Line(String sku, int qty) {}

    record Tidy(@BsonId int id, String note, List<Line> lines) {
        Tidy {
            lines = lines.stream()
                    .filter(line -> line.qty() > 0)
                    .distinct()
                    .sorted(Comparator.comparing(Line::sku))
                    .toList();
        }
    }

    @Test
    void aListThatTheConstructorRearrangesKeepsEachElementsOwnFields() {
        Model<Tidy> model = model(Tidy.class);
        store(
                "{_id: 1, lines: [{sku: 'z', qty: 1, x: 'z'}, {sku: 'gone', qty: 0}, {sku: 'a', qty: 2, x: 'a'}, {sku: 'm', qty: 3}, {sku: 'm', qty: 3}]}");
        List<Line> lines = new ArrayList<>(model.findById(1).orElseThrow().lines());
        lines.set(0, new Line("a", 9));
        Tidy saved = model.save(new Tidy(1, null, lines));
        assertThat(model.findById(1)).contains(saved);
        assertStored("{_id: 1, lines: [{sku: 'a', qty: 9, x: 'a'}, {sku: 'm', qty: 3}, {sku: 'z', qty: 1, x: 'z'}]}");
    }

    @Test
    void aListThatWasNotEditedStaysAsItIsStored() {
        Model<Tidy> model = model(Tidy.class);
        String lines = "lines: [{sku: 'z', qty: 1}, {sku: 'hidden', qty: 0, x: 1}, {sku: 'a', qty: 2}]";
        store("{_id: 1, " + lines + "}");
        model.save(new Tidy(1, "n", model.findById(1).orElseThrow().lines()));
        assertStored("{_id: 1, note: 'n', " + lines + "}");
    }

    record Basket(@BsonId int id, List<Line> lines) {}

    @Test
    void unmappedFieldsThatCouldBelongToEitherElementAreRefused() {
        Model<Basket> baskets = model(Basket.class);
        String stored = "{_id: 1, lines: [{sku: 'a', qty: 1, x: 1}, {sku: 'a', qty: 2, x: 2}]}";
        store(stored);
        assertThatThrownBy(() -> baskets.save(new Basket(1, List.of(new Line("a", 3)))))
                .isInstanceOf(StrictModeException.class)
                .hasMessageContainingAll("`lines`", "give the elements an id");
        assertStored(stored);
    }

    record Subscriber(@BsonId int id, @DefaultValue("free") String plan) {}

    static class Initialized {
        @BsonId
        int id;

        String plan = "free";
    }

    @Test
    void aDefaultOrInitializerIsStoredByTheNextSave() {
        store("{_id: 1}", "{_id: 2}");
        Model<Subscriber> records = model(Subscriber.class);
        Model<Initialized> classes = model(Initialized.class);
        records.save(records.findById(1).orElseThrow());
        classes.save(classes.findById(2).orElseThrow());
        assertStored("{_id: 1, plan: 'free'}", "{_id: 2, plan: 'free'}");
    }

    static class Child {
        Instant at = Instant.ofEpochSecond(1, 123_456_789);
        String text;
    }

    static class Parent {
        ObjectId id;
        Child child = new Child();
        List<Child> others = new ArrayList<>(List.of(new Child()));
        Map<String, Child> named = new HashMap<>(Map.of("k", new Child()));
    }

    @Test
    void referencesFromBeforeASaveStayGood() {
        Model<Parent> parents = model(Parent.class);
        Parent parent = new Parent();
        List<Child> list = parent.others;
        List<Child> children = List.of(parent.child, list.get(0), parent.named.get("k"));
        parents.save(parent);
        children.forEach(child -> child.text = "edited");
        list.add(new Child());
        parents.save(parent);
        Parent loaded = parents.findById(parent.id).orElseThrow();
        assertThat(loaded).usingRecursiveComparison().isEqualTo(parent);
        assertThat(List.of(loaded.child, loaded.others.get(0), loaded.named.get("k")))
                .allMatch(child -> "edited".equals(child.text));
        assertThat(loaded.others).hasSize(2);
    }

    static class Login {
        private ObjectId id;
        private String password;

        Login(ObjectId id, String password) {
            this.id = id;
            this.password = "#" + password;
        }
    }

    static final class FinalLogin {
        private final ObjectId id;
        private final String password;

        FinalLogin(ObjectId id, String password) {
            this.id = id;
            this.password = "#" + password;
        }
    }

    @Test
    void aClassWithOnlyAFullConstructorGetsItsIdAndIsNotConstructedAgain() {
        Model<Login> logins = model(Login.class);
        Login login = new Login(null, "pw");
        assertThat(logins.save(login)).isSameAs(login);
        logins.save(login);
        logins.save(logins.findById(login.id).orElseThrow());
        assertThat(stored()).containsExactly(new Document("_id", login.id).append("password", "#pw"));
        assertThat(login.password).isEqualTo("#pw");
    }

    @Test
    void aClassWithFinalFieldsIsStoredAsItIsHeld() {
        FinalLogin saved = model(FinalLogin.class).save(new FinalLogin(null, "pw"));
        assertThat(stored()).containsExactly(new Document("_id", saved.id).append("password", saved.password));
        assertThat(saved.password).isEqualTo("#pw");
    }

    record Person(int id, String name) {}

    record Deed(@BsonId int id, Person owner) {}

    @Test
    void unmappedFieldsGoWithTheirOwner() {
        Model<Deed> deeds = model(Deed.class);
        store("{_id: 1, owner: {id: 1, name: 'a', ssn: 7}}");
        deeds.save(new Deed(1, new Person(1, "b")));
        assertStored("{_id: 1, owner: {id: 1, name: 'b', ssn: 7}}");
        deeds.save(new Deed(1, new Person(2, "b")));
        assertStored("{_id: 1, owner: {id: 2, name: 'b'}}");
    }

    record Site(@BsonId int id, String title, Map<String, Integer> hits) {}

    @Test
    void aStoredKeyWithADotIsKeptButANewOneIsRefused() {
        Model<Site> sites = model(Site.class);
        store("{_id: 1, hits: {'example.org': 1}}");
        sites.save(new Site(1, "t", sites.findById(1).orElseThrow().hits()));
        assertStored("{_id: 1, title: 't', hits: {'example.org': 1}}");
        sites.save(new Site(1, "t", Map.of("example.org", 2, "b", 1)));
        assertThatThrownBy(() -> sites.save(new Site(1, "t", Map.of("example.com", 1))))
                .isInstanceOf(ValidationException.class);
        assertStored("{_id: 1, title: 't', hits: {'example.org': 2, b: 1}}");
    }

    @Test
    void aReplacementLeavesTheCallersObjectAsItIs() {
        Parent parent = new Parent();
        model(Parent.class).replaceOne(empty(), parent, Options.upsert());
        assertThat(parent.id).isNull();
        assertThat(stored()).hasSize(1);
    }

    record Grid(@BsonId int id, List<List<Line>> rows) {}

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
        [[{sku: 'b', qty: 2}, {sku: 'a', qty: 1}], [{sku: 'c', qty: 3}]] | [[{sku: 'b', qty: 2, x: 'b'}, {sku: 'a', qty: 1, x: 'a'}], [{sku: 'c', qty: 3, x: 'c'}]]
        [[{sku: 'c', qty: 3}], [{sku: 'b', qty: 9}, {sku: 'a', qty: 1}]] | [[{sku: 'c', qty: 3, x: 'c'}], [{sku: 'b', qty: 9, x: 'b'}, {sku: 'a', qty: 1, x: 'a'}]]
        [[{sku: 'b', qty: 2}]]                                           | [[{sku: 'b', qty: 2, x: 'b'}]]
        """)
    void unmappedFieldsFollowTheirElementsInAnArrayOfArrays(String rows, String expected) {
        Schema line = embedded().path("sku", string()).path("qty", int32()).build();
        for (Model<?> model : List.of(
                model(Grid.class),
                model(numbered().withoutVersionKey().path("rows", array(array(subdocument(line))))))) {
            things.deleteMany(empty());
            store(
                    "{_id: 1, rows: [[{sku: 'a', qty: 1, x: 'a'}, {sku: 'b', qty: 2, x: 'b'}], [{sku: 'c', qty: 3, x: 'c'}]]}");
            model.patch(1, Document.parse("{rows: " + rows + "}"));
            assertStored("{_id: 1, rows: " + expected + "}");
        }
    }
}
