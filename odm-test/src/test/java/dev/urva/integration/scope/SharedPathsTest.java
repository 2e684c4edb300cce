package dev.urva.integration.scope;

import static com.mongodb.client.model.Filters.and;
import static com.mongodb.client.model.Filters.elemMatch;
import static com.mongodb.client.model.Filters.empty;
import static com.mongodb.client.model.Filters.eq;
import static com.mongodb.client.model.Filters.expr;
import static com.mongodb.client.model.Filters.gt;
import static com.mongodb.client.model.Filters.in;
import static com.mongodb.client.model.Filters.ne;
import static com.mongodb.client.model.Sorts.ascending;
import static com.mongodb.client.model.Sorts.descending;
import static com.mongodb.client.model.Updates.combine;
import static com.mongodb.client.model.Updates.inc;
import static com.mongodb.client.model.Updates.pull;
import static com.mongodb.client.model.Updates.set;
import static com.mongodb.client.model.Updates.setOnInsert;
import static dev.urva.integration.support.Values.get;
import static dev.urva.mongo.Options.arrayFilters;
import static dev.urva.mongo.Options.enforceSchema;
import static dev.urva.mongo.Options.returnUpdated;
import static dev.urva.mongo.Options.sort;
import static dev.urva.mongo.Options.upsert;
import static dev.urva.schema.Types.array;
import static dev.urva.schema.Types.int32;
import static dev.urva.schema.Types.string;
import static dev.urva.schema.Types.subdocument;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.mongodb.client.model.UpdateOneModel;
import dev.urva.annotation.Subtypes;
import dev.urva.document.Doc;
import dev.urva.error.StrictModeException;
import dev.urva.error.ValidationException;
import dev.urva.integration.support.DatabaseTest;
import dev.urva.integration.support.Kind;
import dev.urva.integration.support.Shape;
import dev.urva.mongo.Fields;
import dev.urva.mongo.Model;
import dev.urva.schema.Schema;
import dev.urva.test.NeedsRealServer;
import jakarta.validation.constraints.Min;
import java.util.List;
import java.util.Map;
import org.bson.BsonDocument;
import org.bson.Document;
import org.bson.codecs.pojo.annotations.BsonDiscriminator;
import org.bson.conversions.Bson;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Subtypes that share a path's name each have their own type and setters. Where a filter names the subtype, the values are those
 * of Mongoose; elsewhere Mongoose drops the path from an update, and does not cast it in a filter.
 */
class SharedPathsTest extends DatabaseTest {
    sealed interface Entry {}

    record Num(Integer id, Integer code, @Min(0) Integer only, String note) implements Entry {}

    record Txt(Integer id, String code, String note) implements Entry {}

    record Bare(Integer id, String note) implements Entry {}

    @Subtypes({MutableNum.class, MutableTxt.class, MutableBare.class})
    abstract static class MutableEntry {
        Integer id;
        String note;
    }

    @BsonDiscriminator("Num")
    static class MutableNum extends MutableEntry {
        Integer code;

        @Min(0)
        Integer only;
    }

    @BsonDiscriminator("Txt")
    static class MutableTxt extends MutableEntry {
        String code;
    }

    @BsonDiscriminator("Bare")
    static class MutableBare extends MutableEntry {}

    record Box(Integer id, List<Entry> items, Entry main) {}

    static class MutableBox {
        Integer id;
        List<MutableEntry> items;
        MutableEntry main;
    }

    private static Schema.Builder entry(String id) {
        return embedded()
                .withoutVersionKey()
                .path(id, int32())
                .path("note", string())
                .discriminator(
                        "Num",
                        embedded()
                                .path("code", int32())
                                .path("only", int32().min(0))
                                .build())
                .discriminator("Txt", embedded().path("code", string()).build())
                .discriminator("Bare", embedded().build());
    }

    private static final Shape ENTRY = Shape.of(Entry.class, MutableEntry.class, () -> entry("_id"));
    private static final Shape BOX = Shape.of(
            Box.class,
            MutableBox.class,
            () -> numbered()
                    .path("items", array(subdocument(entry("id").build())))
                    .path("main", subdocument(entry("id").build())));

    private Model<Object> entries(Kind kind) {
        store(
                "{_id: 1, __t: 'Num', code: 7}",
                "{_id: 2, __t: 'Txt', code: '007'}",
                "{_id: 3, __t: 'Txt', code: '7'}",
                "{_id: 4, __t: 'Bare'}");
        return model(kind, ENTRY);
    }

    private Model<Object> boxes(Kind kind) {
        store(
                "{_id: 1, items: [{__t: 'Num', id: 1, code: 7}, {__t: 'Txt', id: 2, code: '7'}], main: {__t: 'Txt', code: 'a'}}",
                "{_id: 2, items: [{__t: 'Txt', id: 3, code: '007'}], main: {__t: 'Num', code: 1}}",
                "{_id: 3, items: [{__t: 'Txt', id: 4, code: '7'}]}");
        return model(kind, BOX);
    }

    private static List<Object> ids(Model<Object> model, Bson filter) {
        return model.find(filter, sort(ascending("_id")))
                .map(each -> get(each, "_id"))
                .toList();
    }

    private List<Object> column(String name) {
        return stored().stream().map(each -> each.get(name)).toList();
    }

    private List<Object> inFirstItems(String name) {
        return stored().get(0).getList("items", Document.class).stream()
                .map(each -> each.get(name))
                .toList();
    }

    @ParameterizedTest
    @EnumSource
    void aFilterIsCastForEachSubtype(Kind kind) {
        Model<Object> entries = entries(kind);
        assertThat(ids(entries, eq("code", "007"))).containsExactly(1, 2);
        assertThat(ids(entries, entries.matching(Map.of("code", "007")))).containsExactly(1, 2);
        assertThat(ids(entries, ne("code", "007"))).containsExactly(3, 4);
        assertThat(ids(entries, in("code", "x", "07"))).containsExactly(1);
        assertThat(ids(entries, and(eq("__t", "Txt"), eq("code", 7)))).containsExactly(3);
        assertThat(entries.distinct("code", Object.class, empty())).containsExactlyInAnyOrder(7, "007", "7");
        assertThatThrownBy(() -> entries.count(expr(json("{$eq: ['$code', '007']}"))))
                .isInstanceOf(StrictModeException.class)
                .hasMessageContaining("`code` depends on the subtype");
    }

    @Test
    void oneSubtypesSetterDoesNotDeleteAnothersDocument() {
        store(
                "{_id: 1, __t: 'Lower', tag: 'ab'}",
                "{_id: 2, __t: 'Plain', tag: 'ab'}",
                "{_id: 3, __t: 'Plain', tag: 'AB'}");
        model(numbered()
                        .discriminator(
                                "Lower",
                                embedded().path("tag", string().lowercase()).build())
                        .discriminator("Plain", embedded().path("tag", string()).build()))
                .deleteMany(eq("tag", "AB"));
        assertThat(column("_id")).containsExactly(2);
    }

    @ParameterizedTest
    @EnumSource
    void anUpdateGivesEachSubtypeItsOwnPathsAndTypes(Kind kind) {
        Model<Object> entries = entries(kind);
        assertThat(entries.updateMany(empty(), combine(set("code", "008"), set("only", 1), set("note", "n")))
                        .getMatchedCount())
                .isEqualTo(4);
        assertThat(column("code")).containsExactly(8, "008", "008", null);
        assertThat(column("only")).containsExactly(1, null, null, null);
        assertThat(column("note")).containsOnly("n");

        entries.updateOne(eq(2), set("code", "009"));
        entries.bulkWrite(List.of(new UpdateOneModel<>(eq(1), set("code", "010"))));
        assertThat(get(
                        entries.findOneAndUpdate(empty(), set("code", "011"), sort(descending("_id")), returnUpdated())
                                .orElseThrow(),
                        "code"))
                .isEqualTo("011");
        assertThat(column("code")).containsExactly(10, "009", "011", null);
        assertThat(entries.updateOne(eq(2), inc("only", 1)).getMatchedCount()).isZero();
    }

    @ParameterizedTest
    @EnumSource
    @NeedsRealServer("array filters and transactions")
    void underEnforceSchemaAllSubtypesChangeOrNone(Kind kind) {
        Model<Object> entries = entries(kind);
        assertThatThrownBy(
                        () -> entries.updateMany(empty(), combine(inc("only", -1), set("note", "n")), enforceSchema()))
                .isInstanceOf(ValidationException.class);
        assertThat(column("note")).containsOnlyNulls();
    }

    @ParameterizedTest
    @EnumSource
    void anUpsertInsertsTheSubtypeThatIsKnown(Kind kind) {
        Model<Object> entries = model(kind, ENTRY);
        entries.updateOne(eq(1), set("only", "1"), upsert());
        entries.updateOne(eq(2), combine(set("code", "007"), setOnInsert("__t", "Txt")), upsert());
        assertThatThrownBy(() -> entries.updateOne(eq(3), set("code", "007"), upsert()))
                .hasMessageContaining("`code` depends on the subtype");
        assertThatThrownBy(() -> entries.updateOne(eq("code", "009"), set("note", "n"), upsert()))
                .hasMessageContaining("`code` depends on the subtype");
        assertStored("{_id: 1, __t: 'Num', only: 1}", "{_id: 2, __t: 'Txt', code: '007'}");
    }

    @Test
    void aSubtypeThatAnotherMapperNamedIsTold() {
        store("{_id: 1, _class: 'com.example.Num', code: 1}", "{_id: 2, _t: 'Txt', code: 'a'}");
        model(Kind.RECORD, ENTRY).updateMany(empty(), set("code", "007"));
        assertThat(column("code")).containsExactly(7, "007");
    }

    @ParameterizedTest
    @EnumSource
    void aFilterTakesEachElementByItsSubtype(Kind kind) {
        Model<Object> boxes = boxes(kind);
        assertThat(ids(boxes, eq("items.code", "007"))).containsExactly(1, 2);
        assertThat(ids(boxes, ne("items.code", "007"))).containsExactly(3);
        assertThat(ids(boxes, eq("items.0.code", "07"))).containsExactly(1);
        assertThat(ids(boxes, elemMatch("items", and(eq("__t", "Txt"), eq("code", "007")))))
                .containsExactly(2);
        assertThat(ids(boxes, eq("main.code", "01"))).containsExactly(2);
        boxes.updateOne(eq(1), pull("items", eq("code", "007")));
        assertThat(inFirstItems("code")).containsExactly("7");
    }

    @ParameterizedTest
    @EnumSource
    @NeedsRealServer("array filters and transactions")
    void anElementIsCastByTheSubtypeThatAFilterNames(Kind kind) {
        Model<Object> boxes = boxes(kind);
        boxes.updateOne(and(eq(1), eq("items.__t", "Txt")), set("items.$.code", "009"));
        boxes.updateOne(elemMatch("items", eq("__t", "Num")), set("items.$.code", "009"));
        assertThat(inFirstItems("code")).containsExactly(9, "009");
        boxes.updateOne(eq(1), set("items.$[e].code", "010"), arrayFilters(eq("e.__t", "Txt")));
        for (String path : List.of("items.0.code", "items.$[].code", "main.code")) {
            assertThatThrownBy(() -> boxes.updateOne(eq(1), set(path, "011")))
                    .isInstanceOf(StrictModeException.class)
                    .hasMessageContaining("depends on the subtype of");
        }
        assertThat(inFirstItems("code")).containsExactly(9, "010");
    }

    @ParameterizedTest
    @EnumSource
    @NeedsRealServer("array filters and transactions")
    void aPathReachesOnlyTheElementsThatHaveIt(Kind kind) {
        Model<Object> boxes = boxes(kind);
        boxes.updateOne(eq(1), combine(set("items.$[].only", 1), set("items.$[].note", "n")));
        boxes.updateOne(eq(1), inc("items.$[e].only", 1), arrayFilters(gt("e.id", 0)));
        boxes.updateOne(eq("items.id", 1), inc("items.$.only", 1), enforceSchema());
        boxes.updateOne(eq(1), inc("items.$[].only", 1), enforceSchema());
        assertThat(boxes.updateOne(eq("items.id", 2), inc("items.$.only", 1)).getMatchedCount())
                .isZero();
        assertThat(boxes.updateOne(eq(1), inc("items.1.only", 1)).getMatchedCount())
                .isZero();
        assertThat(boxes.updateMany(empty(), set("main.only", 1)).getMatchedCount())
                .isOne();
        assertThat(inFirstItems("only")).containsExactly(4, null);
        assertThat(inFirstItems("note")).containsOnly("n");
    }

    @Test
    void aDeclaredKeyKeepsItsRulesAndDefault() {
        Schema a = embedded().path("a", int32()).build();
        Model<Doc> required = model(numbered()
                .discriminatorKey("kind")
                .path("kind", string().required())
                .discriminator("A", a));
        assertThatThrownBy(() -> required.create(Map.of("_id", 1))).hasMessageContaining("Path `kind` is required.");

        Model<Doc> defaulted = model(numbered()
                .withoutVersionKey()
                .discriminatorKey("kind")
                .path("kind", string().defaultValue("A"))
                .discriminator("A", a));
        defaulted.create(Map.of("_id", 1, "a", "1"));
        defaulted.updateOne(eq(2), new Document(), upsert());
        store("{_id: 3, a: 1}");
        assertStored("{_id: 1, kind: 'A', a: 1}", "{_id: 2, kind: 'A'}", "{_id: 3, a: 1}");
        assertThat(defaulted.findById(3).orElseThrow().toMap()).isEqualTo(Map.of("_id", 3, "kind", "A", "a", 1));
        assertThatThrownBy(() ->
                        numbered().path("__t", int32()).discriminator("A", a).build())
                .hasMessageContaining("must be a string()");
    }

    @Test
    void aTypedFieldMatchesByItsOwnType() {
        Model<Object> entries = entries(Kind.RECORD);
        assertThat(ids(entries, Fields.field(Txt::code).eq("007"))).containsExactly(2);
        assertThat(ids(entries, Fields.field(Num::code).eq(7))).containsExactly(1);
        entries.updateMany(
                Fields.field(Txt::code).eq("7"), Fields.field(Txt::code).set("08"));
        assertThat(column("code")).containsExactly(7, "007", "08", null);
    }

    @ParameterizedTest
    @EnumSource
    void anUpsertsFilterCountsTowardsItsSubtype(Kind kind) {
        Model<Object> entries = model(kind, ENTRY);
        entries.updateOne(and(eq(1), eq("only", 1)), set("code", "007"), upsert());
        entries.updateOne(and(eq(2), eq("code", "007")), setOnInsert("__t", "Txt"), upsert());
        for (Bson filter : List.of(eq("__t", "num"), ne("__t", "Num"))) {
            assertThatThrownBy(() -> entries.updateOne(and(eq(3), filter), set("only", 1), upsert()))
                    .hasMessageContaining("depends on the subtype");
        }
        assertThatThrownBy(() -> entries.updateOne(and(eq(3), eq("__t", "Num")), setOnInsert("__t", "Txt"), upsert()))
                .hasMessageContaining("another subtype");
        assertStored("{_id: 1, __t: 'Num', only: 1, code: 7}", "{_id: 2, __t: 'Txt', code: '007'}");
    }

    @ParameterizedTest
    @EnumSource
    void aRenameNeedsBothPaths(Kind kind) {
        entries(kind).updateMany(empty(), json("{$rename: {code: 'only'}}"));
        assertThat(column("code")).containsExactly(null, "007", "7", null);
    }

    @Test
    void aPositionIsFoundInEachSubtypesArray() {
        store("{_id: 1, __t: 'A', xs: [1, 2]}", "{_id: 2, __t: 'B', xs: ['2', '3']}");
        model(numbered()
                        .discriminator(
                                "A", embedded().path("xs", array(int32())).build())
                        .discriminator(
                                "B", embedded().path("xs", array(string())).build()))
                .updateMany(eq("xs", 2), set("xs.$", 9));
        assertThat(column("xs")).containsExactly(List.of(1, 9), List.of("9", "3"));
    }

    @ParameterizedTest
    @EnumSource
    void anUnknownFieldInsideAnObjectOfAFilterIsRefused(Kind kind) {
        BsonDocument filter = json("{_id: 1, main: {__t: 'Num', zz: 1}}");
        assertThatThrownBy(() -> model(kind, BOX).updateOne(filter, new Document(), upsert()))
                .hasMessageContaining("`main.zz`");
        assertThatThrownBy(() -> model(kind, BOX).count(filter)).hasMessageContaining("`main.zz`");
    }
}
