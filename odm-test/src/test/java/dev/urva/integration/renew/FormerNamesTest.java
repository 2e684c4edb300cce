package dev.urva.integration.renew;

import static com.mongodb.client.model.Filters.and;
import static com.mongodb.client.model.Filters.empty;
import static com.mongodb.client.model.Filters.eq;
import static com.mongodb.client.model.Filters.exists;
import static com.mongodb.client.model.Filters.gt;
import static com.mongodb.client.model.Filters.ne;
import static com.mongodb.client.model.Filters.nin;
import static com.mongodb.client.model.Filters.not;
import static com.mongodb.client.model.Filters.regex;
import static com.mongodb.client.model.Filters.size;
import static com.mongodb.client.model.Projections.include;
import static com.mongodb.client.model.Sorts.ascending;
import static com.mongodb.client.model.Updates.combine;
import static com.mongodb.client.model.Updates.inc;
import static com.mongodb.client.model.Updates.rename;
import static com.mongodb.client.model.Updates.set;
import static com.mongodb.client.model.Updates.unset;
import static dev.urva.integration.support.Values.get;
import static dev.urva.integration.support.Values.pushed;
import static dev.urva.integration.support.Values.with;
import static dev.urva.mongo.Fields.asStored;
import static dev.urva.mongo.Options.castOnly;
import static dev.urva.mongo.Options.enforceSchema;
import static dev.urva.mongo.Options.projection;
import static dev.urva.mongo.Options.runValidators;
import static dev.urva.mongo.Options.select;
import static dev.urva.mongo.Options.sort;
import static dev.urva.schema.Types.array;
import static dev.urva.schema.Types.int32;
import static dev.urva.schema.Types.string;
import static dev.urva.schema.Types.subdocument;
import static dev.urva.test.ValidationAssertions.assertInvalid;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.mongodb.client.model.UpdateManyModel;
import dev.urva.annotation.FormerNames;
import dev.urva.annotation.Immutable;
import dev.urva.document.Doc;
import dev.urva.error.StrictModeException;
import dev.urva.integration.support.DatabaseTest;
import dev.urva.integration.support.Deployment;
import dev.urva.integration.support.Items;
import dev.urva.integration.support.Kind;
import dev.urva.integration.support.Values;
import dev.urva.mongo.Model;
import dev.urva.mongo.Option;
import dev.urva.schema.Strict;
import dev.urva.test.NeedsRealServer;
import jakarta.validation.constraints.NotNull;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.bson.conversions.Bson;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Documents that are older than their class load, are found, take updates, and are saved in today's form. */
@Tag(Deployment.MATRIX)
class FormerNamesTest extends DatabaseTest {
    private static final String OLD =
            "{_id: 1, name: 'a', qty: 5, state: 'DONE', pieces: [{code: 'x', n: 1, note: 'kept'}], size: '42', extra: true}";
    private static final String RENEWED =
            "{_id: 1, name: 'a', stock: 5, state: 'CLOSED', parts: [{sku: 'x', qty: 1, note: 'kept'}], size: {$numberLong: '42'}, extra: true}";

    @ParameterizedTest
    @EnumSource
    void theNextSaveWritesTodaysForm(Kind kind) {
        store(OLD);
        Model<Object> items = model(kind, Items.SHAPE);
        Object item = first(items);
        assertThat(Stream.of("stock", "state", "parts.0.sku", "size")
                        .map(path -> get(item, path).toString()))
                .containsExactly("5", "CLOSED", "x", "42");
        Object saved = items.save(item);
        assertStored(RENEWED);
        assertThat(namesOf(() -> items.save(saved))).isEqualTo(kind.commandsOfAnIdleSave());
    }

    @ParameterizedTest
    @EnumSource
    void editsLandOnWhatWasLoaded(Kind kind) {
        store(OLD, OLD.replace("_id: 1", "_id: 2"));
        Model<Object> items = model(kind, Items.SHAPE);
        UnaryOperator<Object> edit = item -> Values.without(pushed(item, "parts", Map.of("sku", "y")), "stock");
        items.save(edit.apply(items.findById(1).orElseThrow()));
        items.modify(2, edit);
        String expected = RENEWED.replace("stock: 5, ", "").replace("'kept'}", "'kept'}, {sku: 'y'}");
        assertStored(expected, expected.replace("_id: 1", "_id: 2"));
    }

    @Test
    void aDocumentRenewsWhatIsStoredNowAndNotWhatItLoaded() {
        store(OLD);
        Model<Object> items = model(Kind.DOC, Items.SHAPE);
        Object item = first(items);
        things.updateOne(empty(), combine(inc("qty", 1), set("size", "43")));
        items.save(with(item, "name", "b"));
        assertStored(
                RENEWED.replace("'a'", "'b'").replace("stock: 5", "stock: 6").replace("42", "43"));
    }

    @Test
    void whatADocumentHasNotLoadedIsNeitherShownNorShadowed() {
        store("{_id: 1, pwd: 'secret', labels: ['a'], qty: 1}");
        Model<Doc> model = model(numbered()
                .withoutVersionKey()
                .path("password", string().select(false).formerNames("pwd"))
                .path("tags", array(string()).formerNames("labels"))
                .path("stock", int32().formerNames("qty")));
        assertThat(first(model).toMap()).isEqualTo(Map.of("_id", 1, "tags", List.of("a"), "stock", 1));
        assertThat(first(model, select("password")).get("password")).isEqualTo("secret");
        Doc part = first(model, projection(include("stock")));
        assertThat(part.get("stock")).isEqualTo(1);
        model.save(part.push("tags", "b"));
        assertStored("{_id: 1, password: 'secret', tags: ['a', 'b'], stock: 1}");
    }

    @ParameterizedTest
    @EnumSource
    @NeedsRealServer("transactions")
    void anAbortedSaveRenewsAgain(Kind kind) {
        store(OLD);
        Model<Object> items = model(kind, Items.SHAPE);
        Object item = first(items);
        assertThatIllegalStateException()
                .isThrownBy(() -> odm.transaction(() -> {
                    items.save(item);
                    throw new IllegalStateException();
                }));
        assertStored(OLD);
        items.save(item);
        assertStored(RENEWED);
    }

    @ParameterizedTest
    @EnumSource
    void aFilterFindsWhatALoadShows(Kind kind) {
        store(
                "{_id: 1, amount: 9, qty: 5, state: 'DONE', pieces: [{code: 'x'}, {sku: 'y'}]}",
                "{_id: 2, stock: 5, state: 'CLOSED', parts: [{code: 'x', n: 2}]}",
                "{_id: 3, qty: 5, stock: 7, state: 'OPEN'}",
                "{_id: 4, amount: 1}",
                "{_id: 5}");
        Model<Object> items = model(kind, Items.SHAPE);
        assertThat(items.find(empty(), sort(ascending("_id"))).map(item -> String.valueOf(get(item, "stock"))))
                .containsExactly("5", "5", "7", "1", "null");
        Map.ofEntries(
                        Map.entry(eq("stock", 5), "12"),
                        Map.entry(ne("stock", 5), "345"),
                        Map.entry(gt("stock", 5), "3"),
                        Map.entry(not(gt("stock", 1)), "45"),
                        Map.entry(eq("stock", null), "5"),
                        Map.entry(exists("stock", false), "5"),
                        Map.entry(eq("state", "CLOSED"), "12"),
                        Map.entry(nin("state", "CLOSED"), "345"),
                        Map.entry(eq("parts.sku", "x"), "12"),
                        Map.entry(ne("parts.sku", "y"), "2345"),
                        Map.entry(json("{parts: {$elemMatch: {sku: 'x', qty: 2}}}"), "2"),
                        Map.entry(size("parts", 2), "1"),
                        Map.entry(regex("parts.sku", "^y"), "1"),
                        Map.entry(json("{$expr: {$eq: ['$stock', 1]}}"), "4"),
                        Map.entry(and(asStored(eq("state", "DONE")), eq("stock", "5")), "1"))
                .forEach((filter, ids) -> assertThat(items.find(filter, sort(ascending("_id")))
                                .map(item -> get(item, "_id").toString())
                                .collect(Collectors.joining()))
                        .as("%s", filter)
                        .isEqualTo(ids));
        assertThat(items.distinct("stock", Integer.class, empty())).containsExactlyInAnyOrder(1, 5, 7);
    }

    record Stock(Integer stock, Items.State state) {}

    @ParameterizedTest
    @EnumSource
    void whatTheServerWouldMisreadIsRefusedUntilItIsMigrated(Kind kind) {
        store(OLD);
        Model<Object> items = model(kind, Items.SHAPE);
        List<Bson> sum = List.of(json("{$group: {_id: null, stock: {$sum: '$stock'}}}"));
        assertThat(items.find(empty(), Stock.class)).containsExactly(new Stock(5, Items.State.CLOSED));
        assertThatIllegalStateException()
                .isThrownBy(() -> first(items, sort(ascending("stock"))))
                .withMessageContaining("former name `qty`");
        assertThatIllegalStateException()
                .isThrownBy(() -> items.aggregate(sum, Stock.class))
                .withMessageContaining("migrate");
        items.migrate();
        assertThat(items.find(empty(), sort(ascending("stock")))).hasSize(1);
        assertThat(items.aggregate(sum, Stock.class)).containsExactly(new Stock(5, null));
    }

    static Stream<Arguments> updates() {
        return Kind.times(
                Arguments.of("{$inc: {stock: 1}}", "{stock: 6, pieces: [{code: 'x', n: 1}]}"),
                Arguments.of("{$set: {stock: 1}}", "{stock: 1, pieces: [{code: 'x', n: 1}]}"),
                Arguments.of("{$unset: {stock: 1}}", "{pieces: [{code: 'x', n: 1}]}"),
                Arguments.of("{$push: {parts: {sku: 'y'}}}", "{qty: 5, parts: [{sku: 'x', qty: 1}, {sku: 'y'}]}"),
                Arguments.of("{$pull: {parts: {sku: 'x'}}}", "{qty: 5, parts: []}"),
                Arguments.of("{$inc: {'parts.$.qty': 1}}", "{qty: 5, parts: [{sku: 'x', qty: 2}]}"),
                Arguments.of("{$rename: {qty: 'stock'}}", "{stock: 5, pieces: [{code: 'x', n: 1}]}"));
    }

    @ParameterizedTest
    @MethodSource("updates")
    @NeedsRealServer("transactions")
    void anUpdateChangesWhatALoadShows(Kind kind, String update, String outcome) {
        Model<Object> items = model(kind, Items.SHAPE);
        Bson filter = and(eq("_id", 1), eq("parts.sku", "x"), eq("stock", 5));
        for (Option.Checking level : List.of(castOnly(), enforceSchema())) {
            for (Runnable write : List.<Runnable>of(
                    () -> items.updateOne(filter, json(update), level),
                    () -> items.bulkWrite(List.of(new UpdateManyModel<>(filter, json(update))), level))) {
                things.deleteMany(empty());
                store("{_id: 1, name: 'a', qty: 5, pieces: [{code: 'x', n: 1}]}");
                write.run();
                assertStored(outcome.replaceFirst("[{]", "{_id: 1, name: 'a', "));
            }
        }
    }

    @ParameterizedTest
    @EnumSource
    @NeedsRealServer("pipeline updates")
    void rulesAndPipelinesSeeTheValueUnderAFormerName(Kind kind) {
        store("{_id: 1, name: 'a', qty: 5}", "{_id: 2, name: 'a', qty: 5}");
        Model<Object> items = model(kind, Items.SHAPE);
        assertInvalid(() -> items.updateOne(eq("_id", 1), inc("stock", -6), enforceSchema()))
                .onlyAt("stock");
        assertThatThrownBy(() -> items.updateMany(exists("qty"), inc("stock", 1)))
                .isInstanceOf(StrictModeException.class)
                .hasMessageContaining("today's name");
        items.updateMany(empty(), List.of(json("{$set: {stock: {$add: ['$stock', 1]}}}")));
        assertStored("{_id: 1, name: 'a', stock: 6}", "{_id: 2, name: 'a', stock: 6}");
    }

    @ParameterizedTest
    @EnumSource(names = {"RECORD", "CLASS"})
    void anUpdateMayTakeAwayAPathThatTheClassHasLost(Kind kind) {
        store("{_id: 1, title: 'a', gone: 1, parts: [{sku: 'x', gone: 1}], state: 'LOST'}");
        Model<Object> items = model(kind, Items.SHAPE);
        assertInvalid(() -> items.count(eq("state", "LOST"))).hasCastError("state");
        items.updateMany(
                asStored(eq("state", "LOST")),
                combine(set("state", "OPEN"), rename("title", "name"), unset("parts.0.gone")));
        items.updateMany(empty(), unset("gone"), enforceSchema());
        assertStored("{_id: 1, name: 'a', parts: [{sku: 'x'}], state: 'OPEN'}");
        assertThatThrownBy(() -> items.updateMany(empty(), set("gone", 1))).isInstanceOf(StrictModeException.class);
        assertThatThrownBy(() -> items.updateMany(empty(), unset("name.inside")))
                .isInstanceOf(StrictModeException.class);
    }

    record Tally(int id, Map<Items.State, Integer> counts) {}

    @Test
    void aFormerConstantAsAKey() {
        store("{_id: 1, counts: {DONE: 2}}");
        Model<Tally> tallies = model(Tally.class);
        assertThat(tallies.count(eq("counts", Map.of(Items.State.CLOSED, 2)))).isOne();
        assertThat(first(tallies).counts()).isEqualTo(Map.of(Items.State.CLOSED, 2));
        tallies.updateOne(eq("counts.CLOSED", 2), inc("counts.CLOSED", 1));
        assertStored("{_id: 1, counts: {CLOSED: 3}}");
    }

    record Clashing(String a, @FormerNames("a") String b) {}

    @Test
    void aFormerNameThatIsInUseIsRefused() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> model(Clashing.class))
                .withMessageContaining("former name `a` of path `b`");
    }

    sealed interface Entry {}

    record Renamed(int id, @FormerNames("name") String title) implements Entry {}

    record Kept(int id, String name) implements Entry {}

    sealed interface Folder {}

    record NewFolder(int id, Renamed entry) implements Folder {}

    record OldFolder(int id, Kept entry) implements Folder {}

    @Test
    void aFormerNameThatAnotherSubtypeUsesIsRefused() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> model(Entry.class))
                .withMessageContainingAll("`title`", "Renamed", "Kept");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> model(Folder.class).count(eq("entry.title", "a")))
                .withMessageContaining("narrow the model");

        store(
                "{_id: 1, __t: 'NewFolder', entry: {id: 1, name: 'x'}}",
                "{_id: 2, __t: 'OldFolder', entry: {id: 2, name: 'y'}}");
        model(Folder.class).updateMany(empty(), set("entry.title", "a"));
        assertStored(
                "{_id: 1, __t: 'NewFolder', entry: {id: 1, title: 'a'}}",
                "{_id: 2, __t: 'OldFolder', entry: {id: 2, name: 'y'}}");
    }

    record Owned(
            int id,
            @FormerNames("own") @Immutable String owner,
            @FormerNames("name") @NotNull String title) {}

    @Test
    @NeedsRealServer("pipeline updates")
    void aFormerNameIsNoWayPastThePathsRules() {
        store("{_id: 1, own: 'a', name: 'b'}");
        Model<Owned> model = model(Owned.class);
        Model<Doc> keeping = model(numbered()
                .strict(Strict.KEEP)
                .path("owner", string().formerNames("own"))
                .path("state", string().formerValue("DONE", "CLOSED")));
        for (Runnable write : List.<Runnable>of(
                () -> model.updateOne(empty(), unset("own")),
                () -> model.updateOne(empty(), rename("own", "title")),
                () -> model.updateOne(empty(), List.of(json("{$unset: 'own'}"))),
                () -> keeping.updateOne(empty(), set("own", "b")),
                () -> keeping.create(Map.of("_id", 2, "own", "b")))) {
            assertThatThrownBy(write::run).isInstanceOf(StrictModeException.class);
        }
        assertInvalid(() -> model.updateOne(empty(), unset("name"), runValidators()))
                .onlyAt("title");
        assertInvalid(() -> keeping.updateOne(empty(), set("state", "DONE"))).hasCastError("state");
        assertThat(stored())
                .singleElement()
                .satisfies(each -> assertThat(each).containsEntry("own", "a").doesNotContainKey("state"));
    }

    @ParameterizedTest
    @EnumSource
    void whatCannotAllowForFormerFormsIsRefused(Kind kind) {
        store(OLD);
        Model<Object> items = model(kind, Items.SHAPE);
        for (Bson filter : List.of(
                json("{$expr: {$ne: ['$state', 'CLOSED']}}"),
                not(regex("state", "^C")),
                json("{$expr: {$in: ['x', '$parts.sku']}}"),
                json("{$expr: {$size: '$parts'}}"),
                json("{$jsonSchema: {required: ['stock']}}"))) {
            assertThatIllegalArgumentException()
                    .as("%s", filter)
                    .isThrownBy(() -> items.deleteMany(filter))
                    .withMessageContaining("asStored");
        }
        assertThatIllegalStateException()
                .isThrownBy(() -> first(items, sort(ascending("state"))))
                .withMessageContaining("former constant");
    }

    @Test
    void aDocumentsFormerNamesReachNoHiddenValueAndNoPartialArray() {
        store("{_id: 1, lines: [{k: 'secret', n: 1}]}");
        Model<Doc> model = model(numbered()
                .path(
                        "parts",
                        array(subdocument(embedded()
                                        .path("key", string().select(false).formerNames("k"))
                                        .path("n", int32())
                                        .build()))
                                .formerNames("lines")));
        assertThat(model.distinct("lines", Doc.class, empty()).stream().map(Doc::toMap))
                .containsExactly(Map.of("n", 1));
        assertThatIllegalArgumentException()
                .isThrownBy(() -> first(model, projection(json("{parts: {$elemMatch: {n: 1}}}"))))
                .withMessageContaining("former names");
    }

    @ParameterizedTest
    @EnumSource
    void anIdInAnOlderTypeIsReportedAndNeverStoredTwice(Kind kind) {
        store("{_id: '1', name: 'a'}");
        Model<Object> items = model(kind, Items.SHAPE);
        assertThat(items.migrate().failures())
                .singleElement()
                .satisfies(failure -> assertThat(failure.errors()).containsOnlyKeys("_id"));
        items.save(with(items.save(first(items)), "name", "b"));
        assertStored("{_id: '1', name: 'b'}");
        store("{_id: 1, name: 'c'}");
        items.save(with(items.findById(1).orElseThrow(), "name", "d"));
        assertStored("{_id: 1, name: 'd'}", "{_id: '1', name: 'b'}");
    }
}
