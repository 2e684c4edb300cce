package dev.urva.integration.stamp;

import static com.mongodb.client.model.Filters.eq;
import static com.mongodb.client.model.Updates.combine;
import static com.mongodb.client.model.Updates.pull;
import static com.mongodb.client.model.Updates.set;
import static com.mongodb.client.model.Updates.setOnInsert;
import static com.mongodb.client.model.Updates.unset;
import static dev.urva.integration.support.Values.get;
import static dev.urva.integration.support.Values.with;
import static dev.urva.mongo.Options.upsert;
import static dev.urva.mongo.Options.withoutTimestamps;
import static dev.urva.schema.Types.array;
import static dev.urva.schema.Types.int32;
import static dev.urva.schema.Types.int64;
import static dev.urva.schema.Types.subdocument;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.mongodb.client.model.UpdateOneModel;
import dev.urva.annotation.CreatedAt;
import dev.urva.annotation.UpdatedAt;
import dev.urva.document.Doc;
import dev.urva.error.ValidationException;
import dev.urva.error.VersionConflictException;
import dev.urva.integration.support.DatabaseTest;
import dev.urva.integration.support.Kind;
import dev.urva.integration.support.Shape;
import dev.urva.integration.support.Stocks;
import dev.urva.mongo.Model;
import dev.urva.mongo.Odm;
import dev.urva.schema.Schema;
import dev.urva.test.NeedsRealServer;
import java.time.Clock;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.bson.BsonDocument;
import org.bson.BsonValue;
import org.bson.Document;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** The values are those of Mongoose, except where a test says otherwise. Times are numbers, to keep them short. */
class TimestampsTest extends DatabaseTest {
    record Entry(
            Integer id,
            Integer n,
            @CreatedAt Long made,
            @UpdatedAt Long changed) {}

    static class MutableEntry {
        Integer id;
        Integer n;

        @CreatedAt
        Long made;

        @UpdatedAt
        Long changed;
    }

    private static Schema.Builder stamped(Schema.Builder schema) {
        return schema.withoutVersionKey()
                .path("n", int32())
                .path("made", int64())
                .path("changed", int64())
                .timestamps("made", "changed");
    }

    private static final Shape ENTRY = Shape.of(Entry.class, MutableEntry.class, () -> stamped(numbered()));
    private static final Schema INNER =
            stamped(embedded()).path("l", array(int32()).noDefault()).build();
    private static final Schema OUTER = numbered()
            .withoutVersionKey()
            .path(
                    "mid",
                    subdocument(stamped(embedded())
                            .path("inner", subdocument(INNER))
                            .build()))
            .path("arr", array(subdocument(INNER)).noDefault())
            .build();

    private Odm at(long millis) {
        return odmBuilder()
                .clock(Clock.fixed(Instant.ofEpochMilli(millis), ZoneOffset.UTC))
                .build();
    }

    private Model<Doc> outer() {
        store(
                "{_id: 1, mid: {made: 1, changed: 1, inner: {n: 1, made: 1, changed: 1}}, arr: [{n: 1, made: 1, changed: 1}, {n: 2, made: 1, changed: 1}]}");
        return at(2).model("Thing", OUTER);
    }

    /** The times of change of mid, mid.inner and the two elements. */
    private List<Long> changes() {
        BsonDocument stored = things.find(BsonDocument.class).first();
        return Stream.of("mid", "mid.inner", "arr.0", "arr.1")
                .map(path -> {
                    BsonValue at = stored;
                    for (String key : (path + ".changed").split("\\.", -1)) {
                        at = at.isArray()
                                ? at.asArray().get(Integer.parseInt(key))
                                : at.asDocument().get(key);
                    }
                    return at.asNumber().longValue();
                })
                .toList();
    }

    private List<String> stamps() {
        return stored().stream()
                .map(each -> each.get("made") + " " + each.get("changed"))
                .toList();
    }

    /** Mongoose leaves the subdocument around a replaced one as it is, and stamps none for {@code $inc}. */
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '"',
            value = {
                "{'mid.inner': {n: 5}} | [2, 2, 1, 1]",
                "{'mid.inner': {n: 5, changed: 0}} | [2, 2, 1, 1]",
                "{'mid.inner.n': 5} | [2, 2, 1, 1]",
                "{$inc: {'mid.inner.n': 5}} | [2, 2, 1, 1]",
                "{'mid.changed': 0} | [2, 1, 1, 1]",
                "{'arr.1': {n: 5}} | [1, 1, 1, 2]",
                "{'arr.1.n': 5} | [1, 1, 1, 2]",
                "{$setOnInsert: {'mid.n': 5}} | [1, 1, 1, 1]",
                "{$unset: {'mid.inner.n': 1}} | [1, 1, 1, 1]"
            })
    void anUpdateStampsWhatItReaches(String update, String expected) {
        outer().updateOne(eq(1), json(update));
        assertThat(changes()).hasToString(expected);
    }

    @Test
    void aSaveStampsAReplacementAndWhatIsAroundIt() {
        Model<Doc> model = outer();
        model.save(first(model).set("mid.inner", Map.of("n", 7)).set("arr", List.of(Map.of("n", 1), Map.of("n", 8))));
        assertThat(changes()).containsExactly(2L, 2L, 1L, 2L);
    }

    @Test
    void removingCreatesNothing() {
        store("{_id: 1}");
        at(2).model("Thing", OUTER).updateOne(eq(1), combine(unset("mid.n"), pull("mid.inner.l", 1)));
        assertStored("{_id: 1}");
    }

    @ParameterizedTest
    @EnumSource
    void anUpdateCannotGiveThem(Kind kind) {
        Model<Object> entries = ENTRY.model(at(2), kind, "Thing");
        store("{_id: 1, made: 1, changed: 1}");
        entries.updateOne(eq(1), kind.either(combine(set("changed", 0), set("made", 0)), set("changed", 0)));
        entries.updateOne(eq(2), combine(set("made", 0), set("changed", 0)), upsert());
        entries.updateOne(eq(3), setOnInsert("made", 0), upsert());
        assertThat(stamps()).containsExactly("1 2", "2 2", "2 2");
    }

    @ParameterizedTest
    @EnumSource
    void anImportKeepsThem(Kind kind) {
        Model<Object> entries = ENTRY.model(at(9), kind, "Thing");
        entries.insertMany(Stream.of("{_id: 1, made: 5, changed: 6}", "{_id: 2, made: 5}", "{_id: 3, changed: 6}")
                .map(Document::parse)
                .map(entries::newDocument)
                .toList());
        assertThat(stamps()).containsExactly("5 6", "5 9", "9 6");
    }

    @ParameterizedTest
    @EnumSource
    void oneWriteCanGoWithout(Kind kind) {
        Model<Object> entries = ENTRY.model(at(9), kind, "Thing");
        entries.create(Map.of("_id", 1), withoutTimestamps());
        store("{_id: 2, made: 1, changed: 1}", "{_id: 3, made: 1, changed: 1}", "{_id: 4, made: 1, changed: 1}");
        entries.save(with(entries.findById(2).orElseThrow(), "n", 1), withoutTimestamps());
        entries.updateOne(eq(3), set("changed", 5), withoutTimestamps());
        entries.bulkWrite(List.of(new UpdateOneModel<>(eq(4), set("n", 1))), withoutTimestamps());
        entries.updateOne(eq(5), setOnInsert("made", 5), upsert(), withoutTimestamps());
        assertThat(stamps()).containsExactly("null null", "1 1", "1 5", "1 1", "5 null");
    }

    @Test
    void oneAloneAndAVersionUnderOtherNames() {
        Model<Doc> model = at(2).model(
                        "Thing",
                        numbered()
                                .path("l", array(int32()))
                                .timestamps("made", null)
                                .versionKey("rev")
                                .build());
        model.save(model.create(Map.of("_id", 1)).push("l", 1));
        assertStored("{_id: 1, l: [1], made: {$date: 2}, rev: 1}");
        assertThatThrownBy(() -> numbered().timestamps("at", "at").build()).hasMessageContaining("`at`");
    }

    @ParameterizedTest
    @EnumSource
    void aStaleSaveThatSetsWhatItLoadedIsAConflict(Kind kind) {
        Model<Object> stocks = Stocks.model(odm, kind);
        stocks.create(Map.of("_id", 1, "n", 1));
        Object stale = with(first(stocks), "n", 1);
        Object fresh = stocks.save(with(first(stocks), "n", 2));
        assertThatThrownBy(() -> stocks.save(stale)).isInstanceOf(VersionConflictException.class);
        assertThat(get(stocks.save(with(fresh, "n", 2)), "__v")).isEqualTo(1);
        assertThat(namesOf(() -> stocks.save(fresh))).isEqualTo(kind.commandsOfAnIdleSave());
    }

    @Test
    @NeedsRealServer("comparing objects whose numbers differ in type")
    void anElementThatIsThereIsNotAddedAgain() {
        Model<Doc> model = outer();
        model.updateOne(eq(1), json("{$addToSet: {arr: {n: 1, made: 1, changed: 1}}}"));
        assertThat(stored().get(0).getList("arr", Document.class)).hasSize(2);
    }

    @ParameterizedTest
    @EnumSource
    void theServersDateIsNoNumber(Kind kind) {
        assertThatThrownBy(() -> model(kind, ENTRY).updateOne(eq(1), json("{$currentDate: {changed: true}}")))
                .isInstanceOf(ValidationException.class);
    }
}
