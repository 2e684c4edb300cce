package dev.urva.integration.save;

import static com.mongodb.client.model.Filters.empty;
import static com.mongodb.client.model.Updates.combine;
import static com.mongodb.client.model.Updates.set;
import static dev.urva.mongo.Options.projection;
import static dev.urva.mongo.Options.withoutValidation;
import static dev.urva.schema.Types.array;
import static dev.urva.schema.Types.map;
import static dev.urva.schema.Types.mixed;
import static dev.urva.schema.Types.number;
import static dev.urva.schema.Types.string;
import static dev.urva.schema.Types.subdocument;
import static dev.urva.test.ValidationAssertions.assertInvalid;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import com.mongodb.client.model.Projections;
import dev.urva.document.Doc;
import dev.urva.integration.support.DatabaseTest;
import dev.urva.integration.support.Deployment;
import dev.urva.mongo.Model;
import dev.urva.schema.Schema;
import dev.urva.test.NeedsRealServer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.bson.Document;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

@Tag(Deployment.MATRIX)
class ChangeTrackingTest extends DatabaseTest {
    private static final String STORED =
            "{_id: 1, a: 'a', n: 1, tags: ['x'], items: [{sku: 'p', qty: 1, old: 1}, {sku: 'q', qty: 2}], main: {sku: 'm', old: 2}, m: {k: 1}, x: {deep: [1]}, old: 3, __v: 0}";

    private Model<Doc> model;

    @BeforeEach
    void storeOne() {
        Schema item = embedded()
                .path("sku", string().required())
                .path("qty", number())
                .build();
        model = model(numbered()
                .path("a", string().required())
                .path("n", number())
                .path("tags", array(string()))
                .path("items", array(subdocument(item)))
                .path("main", subdocument(item))
                .path("m", map(number()))
                .path("x", mixed()));
        store(STORED);
    }

    private static Arguments edit(String update, Consumer<Doc> edit) {
        return Arguments.of(update, edit);
    }

    static Stream<Arguments> sendsOnlyWhatChanged() {
        return Stream.of(
                edit(
                        "{$set: {a: 'b'}, $unset: {n: 1}}",
                        doc -> doc.set("a", "b").unset("n")),
                edit(
                        "{$push: {tags: {$each: ['5']}}, $inc: {__v: 1}}",
                        doc -> doc.getList("tags", Object.class).add(5)),
                edit(
                        "{$set: {'items.1.qty': 7}}",
                        doc -> doc.getList("items", Doc.class).get(1).set("qty", "7")),
                edit(
                        "{$set: {'m.j': 2}, $unset: {'m.k': 1}}",
                        doc -> doc.set("m.j", 2)
                                .getMap("m", Object.class)
                                .keySet()
                                .remove("k")),
                edit("{$push: {'x.deep': {$each: [2]}}, $inc: {__v: 1}}", doc -> doc.push("x.deep", 2)),
                edit("{$set: {'main.sku': 'z'}}", doc -> doc.set("main", Map.of("sku", "z"))),
                edit(
                        "{$set: {items: [{sku: 'q', qty: 2}, {sku: 'p', qty: 1, old: 1}]}, $inc: {__v: 1}}",
                        doc -> Collections.reverse(doc.getList("items", Doc.class))));
    }

    @ParameterizedTest
    @MethodSource
    void sendsOnlyWhatChanged(String update, Consumer<Doc> edit) {
        Doc doc = first(model);
        edit.accept(doc);
        assertThat(updateOf(() -> model.save(doc)).get("u")).isEqualTo(json(update));
        assertThat(doc.isModified()).isFalse();
        assertThat(first(model).toMap()).isEqualTo(doc.toMap());
    }

    @Test
    void sendsNothingIfNothingChanged() {
        Doc doc = first(model).set("a", "b").set("a", "a").set("n", "1").set("tags", List.of("x"));
        assertThat(commandsOf(() -> model.save(doc))).isEmpty();
    }

    @Test
    void tellsWhatChanged() {
        Doc doc = first(model).set("items.0.qty", 5);
        assertThat(doc.isNew()).isFalse();
        assertThat(doc.modifiedPaths()).containsExactly("items", "items.0", "items.0.qty");
        assertThat(Stream.of("items", "items.0.qty", "items.1", "a").filter(doc::isModified))
                .containsExactly("items", "items.0.qty");
        assertThat(doc.getDoc("items.0").parent()).containsSame(doc);
    }

    @Test
    void aSaveAfterAProjectionKeepsWhatWasNotLoaded() {
        Doc doc = first(model, projection(Projections.include("n", "items.qty")));
        model.save(doc.set("n", 2).set("items.0.qty", 9).push("tags", "y").set("main.qty", 4));
        assertStored(STORED.replace("n: 1", "n: 2")
                .replace("qty: 1", "qty: 9")
                .replace("['x']", "['x', 'y']")
                .replace("sku: 'm'", "sku: 'm', qty: 4")
                .replace("__v: 0", "__v: 1"));
    }

    @Test
    @NeedsRealServer("$slice beside other fields")
    void anArrayThatWasLoadedInPartIsNeverRewritten() {
        Doc fields = first(model, projection(Projections.include("items.qty")));
        fields.getList("items", Doc.class).remove(0);
        Doc slice = first(model, projection(Projections.slice("items", -1))).set("items.0.qty", 5);
        assertThatIllegalStateException()
                .isThrownBy(() -> model.save(fields))
                .withMessageContaining("`items` was loaded only in part");
        assertThatIllegalStateException()
                .isThrownBy(() -> model.save(slice))
                .withMessageContaining("`items` was loaded only in part");
        assertThatIllegalArgumentException().isThrownBy(() -> model.replaceOne(empty(), slice));
        assertStored(STORED);
    }

    @Test
    void storedValuesThatCannotBeCastAreReportedAndKept() {
        things.updateOne(empty(), combine(set("n", "many"), set("items.0.qty", "few")));
        Doc doc = first(model).set("a", "b");
        assertInvalid(() -> model.save(doc)).onlyAt("n", "items.0.qty");
        doc.getList("items", Doc.class).remove(1);
        model.save(doc, withoutValidation());
        assertThat(stored().get(0))
                .containsEntry("n", "many")
                .containsEntry("items", List.of(Document.parse("{sku: 'p', qty: 'few', old: 1}")));
    }

    @Test
    void removingSubdocumentsByIdKeepsConcurrentPushes() {
        Model<Doc> posts = odm.model(
                "Post",
                Schema.builder()
                        .path(
                                "comments",
                                array(subdocument(
                                        Schema.builder().path("text", string()).build())))
                        .build());
        Doc post = posts.create(Map.of("comments", List.of(Map.of("text", "a"), Map.of("text", "b"))));
        posts.save(first(posts).push("comments", Map.of("text", "c")));
        post.getList("comments", Doc.class).remove(0);
        posts.save(post);
        assertThat(first(posts).getList("comments", Doc.class))
                .extracting(comment -> comment.get("text"))
                .containsExactly("b", "c");
    }

    @Test
    void anySequenceOfEditsAndSavesLoadsBackEqual() {
        Random random = new Random(4);
        for (int run = 0; run < 60; run++) {
            things.replaceOne(empty(), Document.parse(STORED));
            Doc doc = first(model);
            for (int step = 0; step < 30; step++) {
                editAtRandom(doc, random);
                if (random.nextInt(3) > 0) {
                    continue;
                }
                model.save(doc);
                assertThat(first(model).toMap()).as("run %d step %d", run, step).isEqualTo(doc.toMap());
                Document stored = stored().get(0);
                assertThat(List.of(stored.get("old"), stored.getEmbedded(List.of("main", "old"), Object.class)))
                        .containsExactly(3, 2);
                assertThat(stored.getList("items", Document.class))
                        .filteredOn(item -> item.get("sku").equals("p"))
                        .allMatch(item -> item.containsKey("old"));
                doc = random.nextBoolean() ? doc : first(model);
            }
        }
    }

    private static void editAtRandom(Doc doc, Random random) {
        int n = random.nextInt(4);
        List<Object> items = doc.getList("items", Object.class);
        List<Object> tags = doc.getList("tags", Object.class);
        List<Runnable> edits = new ArrayList<>(List.of(
                () -> doc.set("n", n == 0 ? null : n),
                () -> doc.unset("n"),
                () -> doc.push("tags", n),
                () -> doc.set("tags." + n, "t"),
                tags::clear,
                () -> doc.set("m.k" + n, n),
                () -> doc.unset("m.k" + n),
                () -> doc.set("m", Map.of("k" + n, 1)),
                () -> doc.unset("m"),
                () -> doc.set("x", Map.of("k" + n, List.of(n))),
                () -> doc.set("x.y.z" + n, n),
                () -> doc.push("x.list", Map.of("n", n)),
                () -> doc.set("main", Map.of("sku", "s" + n)),
                () -> doc.set("main.qty", n),
                () -> items.add(random.nextInt(items.size() + 1), Map.of("sku", "s" + n)),
                () -> Collections.shuffle(items, random),
                () -> doc.set("items", new ArrayList<>(items))));
        if (!items.isEmpty()) {
            int at = random.nextInt(items.size());
            edits.addAll(List.of(
                    () -> items.remove(at),
                    () -> doc.set("items." + at + ".qty", n),
                    () -> items.set(at, Map.of("sku", "r")),
                    () -> items.add(items.remove(at)),
                    () -> items.add(items.get(at))));
        }
        edits.get(random.nextInt(edits.size())).run();
    }
}
