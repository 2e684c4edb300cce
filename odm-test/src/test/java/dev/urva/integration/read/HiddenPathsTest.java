package dev.urva.integration.read;

import static com.mongodb.client.model.Filters.empty;
import static com.mongodb.client.model.Filters.eq;
import static com.mongodb.client.model.Projections.elemMatch;
import static com.mongodb.client.model.Projections.exclude;
import static com.mongodb.client.model.Projections.include;
import static com.mongodb.client.model.Projections.slice;
import static com.mongodb.client.model.Updates.inc;
import static dev.urva.mongo.Options.enforceSchema;
import static dev.urva.mongo.Options.populate;
import static dev.urva.mongo.Options.projection;
import static dev.urva.mongo.Options.select;
import static dev.urva.schema.Types.array;
import static dev.urva.schema.Types.int32;
import static dev.urva.schema.Types.map;
import static dev.urva.schema.Types.self;
import static dev.urva.schema.Types.string;
import static dev.urva.schema.Types.subdocument;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.mongodb.client.model.Updates;
import dev.urva.document.Doc;
import dev.urva.error.StrictModeException;
import dev.urva.integration.support.DatabaseTest;
import dev.urva.mongo.Change;
import dev.urva.mongo.Model;
import dev.urva.schema.Schema;
import dev.urva.test.NeedsRealServer;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.bson.Document;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Only a schema can declare {@code select(false)}: an object that was loaded in part would erase the rest when saved. */
@NeedsRealServer("projections and change streams")
@Timeout(60)
class HiddenPathsTest extends DatabaseTest {
    private static final String STORED = """
   {_id: 1, n: 0, pin: 'secret', owner: {name: 'o', pin: 'secret'}, keys: {a: {name: 'k', pin: 'secret'}},
    list: [{name: 'l', pin: 'secret'}, {name: 'm', pin: 'secret'}],
    tree: {name: 't', pin: 'secret', kids: [{name: 'u', pin: 'secret', kids: [{name: 'v', pin: 'secret', kids: []}]}]}}""";

    private Model<Doc> model;

    private static Schema.Builder holder() {
        return embedded().path("name", string()).path("pin", string().required().select(false));
    }

    @BeforeEach
    void storeOne() {
        model = model(numbered()
                .withoutVersionKey()
                .path("n", int32())
                .path("pin", string().select(false))
                .path("owner", subdocument(holder().build()))
                .path("keys", map(subdocument(holder().build())))
                .path("list", array(subdocument(holder().build())))
                .path("tree", subdocument(holder().path("kids", array(self())).build())));
        store(STORED);
    }

    static Stream<Function<Model<Doc>, Object>> noRouteReturnsAHiddenValue() {
        return Stream.of(
                model -> first(model),
                model -> model.find(empty()).toList(),
                model -> model.findById(1).orElseThrow(),
                model -> model.page(empty(), 5, null).items(),
                model -> first(model, projection(include("owner", "keys", "list", "tree"))),
                model -> first(model, projection(exclude("n"))),
                model -> first(model, projection(json("{tree: {kids: 0}}"))),
                model -> first(model, projection(json("{tree: {kids: 1}}"))),
                model -> first(model, projection(slice("list", 1))),
                model -> first(model, projection(elemMatch("list", eq("name", "m")))),
                model -> model.findOneAndUpdate(eq(1), inc("n", 1)).orElseThrow(),
                model -> model.findOneAndUpdate(empty(), inc("n", 1), enforceSchema(), projection(include("tree")))
                        .orElseThrow(),
                model -> model.findOneAndDelete(eq(1)).orElseThrow(),
                model -> model.modify(1, doc -> doc.set("n", 2)).orElseThrow(),
                model -> model.patch(1, Map.of("n", 2)).orElseThrow(),
                model -> model.distinct("tree", Doc.class, empty()));
    }

    @ParameterizedTest
    @MethodSource
    void noRouteReturnsAHiddenValue(Function<Model<Doc>, Object> route) {
        assertHidden(route.apply(model));
    }

    private static void assertHidden(Object result) {
        Doc doc = (Doc) (result instanceof List<?> list ? list.get(0) : result);
        assertThat(doc.toJson()).contains("name").doesNotContain("secret");
    }

    @Test
    void norDoWatchAndPopulate() {
        try (Stream<Change<Doc>> changes = model.watch()) {
            things.updateOne(eq(1), inc("n", 1));
            assertHidden(changes.findFirst().orElseThrow().document().orElseThrow());
        }
        Model<Doc> links = odm.model(
                "Link", Schema.builder().path("to", int32().ref("Thing")).build());
        links.create(Map.of("to", 1));
        assertHidden(first(links, populate("to")).get("to"));
    }

    @Test
    void onlyWhatIsSelectedShows() {
        Doc doc = first(model, select("keys.$*.pin", "tree.kids.pin"));
        assertThat(Stream.of("keys.a.pin", "tree.kids.0.pin").map(doc::get)).containsOnly("secret");
        assertThat(Stream.of("pin", "owner.pin", "tree.pin", "tree.kids.0.kids.0.pin")
                        .map(doc::get))
                .containsOnlyNulls();
    }

    @Test
    void aSaveKeepsWhatWasHidden() {
        model.save(first(model).set("keys.a.name", "x").set("tree.kids.0.kids.0.name", "y"));
        assertStored(STORED.replace("'k'", "'x'").replace("'v'", "'y'"));
    }

    @Test
    void aMoveThatWouldEraseAHiddenValueIsRefusedButACopyIsNot() {
        Stream.<UnaryOperator<Doc>>of(
                        doc -> doc.set("keys.b", doc.get("keys.a")).unset("keys.a"),
                        doc -> doc.push("list", doc.get("owner")).unset("owner"),
                        doc -> doc.set("keys.b", doc.get("owner"))
                                .set("keys.c", doc.get("keys.b"))
                                .unset("keys.b")
                                .unset("owner"))
                .forEach(move -> assertThatIllegalStateException()
                        .isThrownBy(() -> lenient().modify(1, move))
                        .withMessageContaining("loaded only in part"));
        assertStored(STORED);
        lenient().modify(1, doc -> doc.set("keys.b", doc.get("owner")));
        assertStored(STORED.replace("keys: {", "keys: {b: {name: 'o'}, "));
    }

    /** One subdocument at several paths, whose hidden path is optional. */
    private Model<Doc> lenient() {
        Schema person = embedded()
                .path("id", int32())
                .path("name", string())
                .path("pin", string().select(false))
                .build();
        return model(numbered()
                .withoutVersionKey()
                .path("owner", subdocument(person))
                .path("keys", map(subdocument(person)))
                .path("list", array(subdocument(person))));
    }

    @Test
    void aHiddenValueNeverPassesToAnotherId() {
        things.updateOne(eq(1), Updates.set("owner.id", 3));
        assertThatIllegalStateException()
                .isThrownBy(() -> lenient().patch(1, json("{owner: {id: 9}}")))
                .withMessageContaining("someone else");
        Model<Doc> people = lenient();
        assertThatIllegalStateException()
                .isThrownBy(() -> people.save(first(people).set("owner.id", 9)));
        lenient().modify(1, doc -> doc.set("owner", Map.of("id", 9)));
        assertThat(stored().get(0)).containsEntry("owner", new Document("id", 9));
    }

    @Test
    void aRequestCannotGuessAtAHiddenValueThroughItsHolder() {
        assertThatThrownBy(() -> model.matching(Map.of("owner", Map.of("name", "o", "pin", "secret"))))
                .isInstanceOf(StrictModeException.class);
        assertThat(model.count(model.matching(Map.of("owner.name", "o")))).isEqualTo(1);
    }

    @Test
    void oneSubtypeShowsWhatAnotherHides() {
        store("{_id: 2, __t: 'Shy', v: 'secret'}", "{_id: 3, __t: 'Open', v: 'plain'}");
        Model<Doc> both = model(numbered()
                .discriminator(
                        "Shy",
                        Schema.builder().path("v", string().select(false)).build())
                .discriminator("Open", Schema.builder().path("v", string()).build()));
        assertThat(Stream.of(2, 3).map(id -> both.findById(id).orElseThrow().get("v")))
                .containsExactly(null, "plain");
    }
}
