package dev.urva.integration;

import static com.mongodb.client.model.Filters.empty;
import static com.mongodb.client.model.Filters.eq;
import static com.mongodb.client.model.Updates.push;
import static com.mongodb.client.model.Updates.set;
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

import dev.urva.document.Doc;
import dev.urva.mongo.Model;
import dev.urva.schema.Schema;
import dev.urva.test.NeedsRealServer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** References and discriminators. */
class RelationsTest extends DatabaseTest {
    @Test
    void populateTakesOneQueryForEachPathAndSavesIds() {
        Model<Doc> firms = odm.model("Firm", numbered().path("name", string()).build());
        Model<Doc> users =
                odm.model("User", numbered().path("firm", int32().ref("Firm")).build());
        Model<Doc> posts = model(numbered()
                .path("author", int32().ref("User"))
                .path("readers", array(int32().ref("User")))
                .path(
                        "notes",
                        array(subdocument(
                                embedded().path("by", int32().ref("User")).build()))));
        firms.create(Map.of("_id", 1, "name", "Acme"));
        users.insertMany(IntStream.range(0, 50)
                .mapToObj(i -> users.newDocument(Map.of("_id", i, "firm", 1)))
                .toList());
        IntStream.range(0, 50)
                .forEach(i -> store("{_id: %d, author: %d, readers: [2, 99], notes: [{by: 3}]}".formatted(i, i)));
        List<Doc> found = new ArrayList<>();
        assertThat(commandsOf(() -> posts.find(empty(), populate("author.firm", "readers", "notes.by"))
                        .forEach(found::add)))
                .extracting(command -> command.getString("find").getValue())
                .containsExactly("things", "users", "firms", "users", "users");
        Doc post = found.get(7);
        assertThat(Stream.of("author._id", "author.firm.name", "readers.0._id", "readers.1", "notes.0.by.firm")
                        .map(post::get))
                .containsExactly(7, "Acme", 2, null, 1);
        assertThat(post.toJson()).contains("\"firm\": {\"_id\": 1, \"name\": \"Acme\"");
        post.getList("readers", Doc.class).add(0, post.getDoc("author"));
        posts.save(post.set("author", users.findById(8).orElseThrow()));
        assertThat(stored().get(7)).containsEntry("author", 8).containsEntry("readers", List.of(7, 2, 99));
        assertThatIllegalArgumentException()
                .isThrownBy(() -> posts.find(empty(), populate("notes")))
                .withMessageContaining("not a reference");
    }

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

    @Test
    @NeedsRealServer("partial indexes")
    void aSubtypeHasItsOwnPathsRulesAndIndexes() {
        Model<Doc> events = model(events());
        Model<Doc> clicks = events.discriminator("Click");
        clicks.create(Map.of("_id", 1, "x", "1", "receipt", "dropped"));
        events.create(Map.of("_id", 2, "__t", "Click", "x", 2));
        events.discriminator("Buy").create(Map.of("_id", 3, "receipt", "r"));
        assertInvalid(() -> clicks.create(Map.of("_id", 4))).onlyAt("x");
        assertInvalid(() -> events.create(Map.of("_id", 4, "__t", "Other"))).hasKind("__t", "enum");
        assertInvalid(() -> events.updateOne(eq("_id", 1), set("x", -1), runValidators()))
                .onlyAt("x");
        assertThat(clicks.updateMany(empty(), set("at", 5)).getModifiedCount()).isEqualTo(2);
        assertInvalid(first(events).unset("x").validateSync()).onlyAt("x");
        assertStored(
                "{_id: 1, __t: 'Click', x: 1, at: 5}",
                "{_id: 2, __t: 'Click', x: 2, at: 5}",
                "{_id: 3, __t: 'Buy', receipt: 'r'}");
    }

    @Test
    void embeddedDocumentsHaveSubtypesToo() {
        Model<Doc> model = odmBuilder()
                .autoIndex(false)
                .build()
                .model(
                        "Thing",
                        numbered()
                                .path("log", array(subdocument(events().build())))
                                .build());
        model.create(Map.of("_id", 1, "log", List.of(Map.of("__t", "Click", "x", "1"))));
        assertInvalid(() -> model.updateOne(empty(), push("log", Map.of("__t", "Click")), runValidators()))
                .onlyAt("log.x");
        assertInvalid(() -> model.save(first(model).set("log.0.x", -1))).onlyAt("log.0.x");
        assertStored("{_id: 1, log: [{__t: 'Click', x: 1}], __v: 0}");
    }
}
