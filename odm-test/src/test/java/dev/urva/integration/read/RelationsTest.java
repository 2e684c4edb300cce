package dev.urva.integration.read;

import static com.mongodb.client.model.Filters.empty;
import static com.mongodb.client.model.Filters.eq;
import static com.mongodb.client.model.Updates.push;
import static com.mongodb.client.model.Updates.set;
import static dev.urva.integration.support.Values.get;
import static dev.urva.integration.support.Values.inserted;
import static dev.urva.integration.support.Values.with;
import static dev.urva.integration.support.Values.without;
import static dev.urva.mongo.Options.castOnly;
import static dev.urva.mongo.Options.populate;
import static dev.urva.mongo.Options.runValidators;
import static dev.urva.schema.Types.array;
import static dev.urva.schema.Types.int32;
import static dev.urva.schema.Types.number;
import static dev.urva.schema.Types.string;
import static dev.urva.schema.Types.subdocument;
import static dev.urva.test.ValidationAssertions.assertInvalid;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.urva.annotation.Unique;
import dev.urva.document.Doc;
import dev.urva.document.Ref;
import dev.urva.integration.support.DatabaseTest;
import dev.urva.integration.support.Kind;
import dev.urva.integration.support.Shape;
import dev.urva.mongo.Model;
import dev.urva.schema.Schema;
import dev.urva.schema.Types;
import dev.urva.test.NeedsRealServer;
import jakarta.validation.constraints.Min;
import jakarta.validation.constraints.NotNull;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.bson.Document;
import org.bson.codecs.pojo.annotations.BsonDiscriminator;
import org.bson.types.ObjectId;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** References and discriminators. */
class RelationsTest extends DatabaseTest {
    record Firm(Integer id, String name) {}

    static class MutableFirm {
        Integer id;
        String name;
    }

    private static final Shape FIRM =
            Shape.of(Firm.class, MutableFirm.class, () -> numbered().path("name", string()));

    record User(Integer id, Ref<Firm> firm) {}

    static class MutableUser {
        Integer id;
        Ref<MutableFirm> firm;
    }

    private static final Shape USER =
            Shape.of(User.class, MutableUser.class, () -> numbered().path("firm", int32().ref("Firm")));

    record Note(Ref<User> by) {}

    static class MutableNote {
        Ref<MutableUser> by;
    }

    record Post(Integer id, Ref<User> author, List<Ref<User>> readers, List<Note> notes) {}

    static class MutablePost {
        Integer id;
        Ref<MutableUser> author;
        List<Ref<MutableUser>> readers;
        List<MutableNote> notes;
    }

    private static final Shape POST = Shape.of(
            Post.class,
            MutablePost.class,
            () -> numbered()
                    .path("author", int32().ref("User"))
                    .path("readers", array(int32().ref("User")))
                    .path(
                            "notes",
                            array(subdocument(
                                    embedded().path("by", int32().ref("User")).build()))));

    @ParameterizedTest
    @EnumSource
    void populateTakesOneQueryForEachPathAndSavesIds(Kind kind) {
        Model<Object> firms = FIRM.model(odm, kind, "Firm");
        Model<Object> users = USER.model(odm, kind, "User");
        Model<Object> posts = model(kind, POST);
        firms.create(Map.of("_id", 1, "name", "Acme"));
        users.insertMany(IntStream.range(0, 50)
                .mapToObj(i -> users.newDocument(Map.of("_id", i, "firm", 1)))
                .toList());
        IntStream.range(0, 50)
                .forEach(i -> store("{_id: %d, author: %d, readers: [2, 99], notes: [{by: 3}]}".formatted(i, i)));
        List<Object> found = new ArrayList<>();
        assertThat(commandsOf(() -> posts.find(empty(), populate("author.firm", "readers", "notes.by"))
                        .forEach(found::add)))
                .extracting(command -> command.getString("find").getValue())
                .containsExactly("things", "users", "firms", "users", "users");
        Object post = found.get(7);
        assertThat(Stream.of("author._id", "author.firm.name", "readers.0._id", "readers.1", "notes.0.by.firm")
                        .map(path -> get(post, path)))
                .containsExactly(7, "Acme", 2, null, 1);
        if (post instanceof Doc doc) {
            assertThat(doc.toJson()).contains("\"firm\": {\"_id\": 1, \"name\": \"Acme\"");
        }
        Object read = inserted(post, "readers", 0, get(post, "author"));
        posts.save(with(read, "author", users.findById(8).orElseThrow()));
        assertThat(stored().get(7)).containsEntry("author", 8).containsEntry("readers", List.of(7, 2, 99));
        assertThatIllegalArgumentException()
                .isThrownBy(() -> posts.find(empty(), populate("notes")))
                .withMessageContaining("not a reference");
    }

    sealed interface Event {}

    record Click(Integer id, Integer at, @NotNull @Min(0) Integer x) implements Event {}

    record Buy(Integer id, Integer at, @Unique String receipt) implements Event {}

    abstract static sealed class MutableEvent {
        Integer id;
        Integer at;
    }

    @BsonDiscriminator("Click")
    static final class MutableClick extends MutableEvent {
        @NotNull
        @Min(0)
        Integer x;
    }

    @BsonDiscriminator("Buy")
    static final class MutableBuy extends MutableEvent {
        @Unique
        String receipt;
    }

    private static final Shape EVENT = Shape.of(Event.class, MutableEvent.class, RelationsTest::events);

    record Journal(Integer id, List<Event> log) {}

    static class MutableJournal {
        Integer id;
        List<MutableEvent> log;
    }

    private static final Shape JOURNAL = Shape.of(
            Journal.class, MutableJournal.class, () -> numbered().path("log", array(subdocument(events().build()))));

    private static Schema.Builder events() {
        return numbered()
                .path("at", number())
                .withoutVersionKey()
                .discriminator(
                        "Click",
                        Schema.builder().path("x", number().required().min(0)).build())
                .discriminator(
                        "Buy",
                        Schema.builder().path("receipt", string().unique()).build());
    }

    @ParameterizedTest
    @EnumSource
    @NeedsRealServer("partial indexes")
    void aSubtypeHasItsOwnPathsRulesAndIndexes(Kind kind) {
        Model<Object> events = model(kind, EVENT);
        Model<Object> clicks = events.discriminator("Click");
        clicks.create(kind.either(Map.of("_id", 1, "x", "1", "receipt", "dropped"), Map.of("_id", 1, "x", "1")));
        events.create(Map.of("_id", 2, "__t", "Click", "x", 2));
        events.discriminator("Buy").create(Map.of("_id", 3, "receipt", "r"));
        assertInvalid(() -> clicks.create(Map.of("_id", 4))).onlyAt("x");
        assertInvalid(() -> events.create(Map.of("_id", 4, "__t", "Other"))).hasKind("__t", "enum");
        assertInvalid(() -> events.updateOne(eq("_id", 1), set("x", -1), runValidators()))
                .onlyAt("x");
        assertThat(clicks.updateMany(empty(), set("at", 5)).getModifiedCount()).isEqualTo(2);
        assertThat(clicks.find(empty())).extracting(click -> get(click, "x")).containsExactly(1, 2);
        Object spoiled = without(first(events), "x");
        assertInvalid(events.validateSync(spoiled)).onlyAt("x");
        if (spoiled instanceof Doc doc) {
            assertInvalid(doc.validateSync()).onlyAt("x");
        }
        assertStored(
                "{_id: 1, __t: 'Click', x: 1, at: 5}",
                "{_id: 2, __t: 'Click', x: 2, at: 5}",
                "{_id: 3, __t: 'Buy', receipt: 'r'}");
    }

    @ParameterizedTest
    @EnumSource
    void embeddedDocumentsHaveSubtypesToo(Kind kind) {
        Model<Object> model = JOURNAL.model(odmBuilder().autoIndex(false).build(), kind, "Thing");
        model.create(Map.of("_id", 1, "log", List.of(Map.of("__t", "Click", "x", "1"))));
        assertInvalid(() -> model.updateOne(empty(), push("log", Map.of("__t", "Click")), castOnly(), runValidators()))
                .onlyAt("log.x");
        assertInvalid(() -> model.save(with(first(model), "log.0.x", -1))).onlyAt("log.0.x");
        assertStored(kind.asInserted("{_id: 1, log: [{__t: 'Click', x: 1}]}"));
    }

    record Member(String id, String name) {}

    record Card(int id, Ref<Member> owner) {}

    @Test
    void aTextIdIsPopulatedThoughStoredAsAnObjectId() {
        ObjectId id = new ObjectId();
        odm.database().getCollection("members").insertOne(new Document("_id", id).append("name", "Ada"));
        things.insertOne(new Document("_id", 1).append("owner", id));
        assertThat(first(model(Card.class), populate("owner")).owner().get())
                .contains(new Member(id.toHexString(), "Ada"));
    }

    @Test
    void aStarStandsForTheKeysOfAMap() {
        store("{_id: 1}");
        model(numbered());
        Model<Doc> links = odm.model(
                "Link",
                Schema.builder()
                        .path("direct", Types.map(int32().ref("Thing")))
                        .path(
                                "inner",
                                Types.map(Types.subdocument(embedded()
                                        .path("to", int32().ref("Thing"))
                                        .build())))
                        .build());
        links.create(Document.parse("{direct: {a: 1}, inner: {b: {to: 1}}}"));
        Doc link = first(links, populate("direct.$*", "inner.$*.to"));
        assertThat(List.of(link.get("direct.a"), link.get("inner.b.to"))).hasOnlyElementsOfType(Doc.class);
    }

    @Test
    void aWriteThatCouldNotPopulateIsNotMade() {
        store("{_id: 1, to: 1}");
        Model<Doc> model = model(numbered().path("to", int32().ref("Missing")));
        assertThatThrownBy(() -> model.findOneAndDelete(eq(1), populate("to"))).hasMessageContaining("`Missing`");
        assertStored("{_id: 1, to: 1}");
    }
}
