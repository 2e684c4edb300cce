package dev.urva.integration.index;

import static com.mongodb.client.model.Filters.empty;
import static com.mongodb.client.model.Filters.eq;
import static com.mongodb.client.model.Sorts.ascending;
import static com.mongodb.client.model.Updates.set;
import static dev.urva.integration.support.Values.with;
import static dev.urva.mongo.Fields.asStored;
import static dev.urva.schema.Types.array;
import static dev.urva.schema.Types.map;
import static dev.urva.schema.Types.string;
import static dev.urva.schema.Types.subdocument;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.mongodb.client.model.IndexOptions;
import dev.urva.annotation.CompoundIndex;
import dev.urva.annotation.Unique;
import dev.urva.document.Doc;
import dev.urva.error.UniqueViolationException;
import dev.urva.integration.support.DatabaseTest;
import dev.urva.integration.support.Kind;
import dev.urva.integration.support.Shape;
import dev.urva.mongo.Model;
import dev.urva.schema.Index;
import dev.urva.schema.Schema;
import dev.urva.test.NeedsRealServer;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Embedded objects keep their declared order, and are unique by their value. */
class EmbeddedValueTest extends DatabaseTest {
    record Spot(String row, String number) {}

    record Seat(int id, @Unique Spot spot, List<Spot> spots, Map<String, Spot> named) {}

    static class MutableSeat {
        int id;

        @Unique
        Spot spot;

        List<Spot> spots;
        Map<String, Spot> named;
    }

    private static final Schema SPOT =
            embedded().path("row", string()).path("number", string()).build();
    private static final Shape SHAPE = Shape.of(
            Seat.class,
            MutableSeat.class,
            () -> numbered()
                    .withoutVersionKey()
                    .path("spot", subdocument(SPOT).unique())
                    .path("spots", array(subdocument(SPOT)))
                    .path("named", map(subdocument(SPOT))));

    private static Object seat(Model<Object> seats, int id, String row) {
        return seats.newDocument(Map.of("_id", id, "spot", Map.of("row", row, "number", "1")));
    }

    private String storedText() {
        return things.find().first().toJson().replace("\"", "");
    }

    @ParameterizedTest
    @EnumSource
    void aSaveKeepsTheOrderAndTheUnmappedFields(Kind kind) {
        Model<Object> seats = model(kind, SHAPE);
        for (Consumer<Object> route : List.<Consumer<Object>>of(
                seat -> seats.save(withRows(seat)),
                seat -> seats.saveAll(List.of(withRows(seat))),
                seat -> seats.modify(1, EmbeddedValueTest::withRows))) {
            things.deleteMany(empty());
            store("{_id: 1, spot: {number: '1', x: 1}, spots: [{number: '1'}], named: {k: {number: '1'}}}");
            route.accept(first(seats));
            assertThat(storedText())
                    .isEqualTo(
                            "{_id: 1, spot: {row: a, number: 1, x: 1}, spots: [{row: a, number: 1}], named: {k: {row: a, number: 1}}}");
        }
    }

    private static Object withRows(Object seat) {
        Object edited = with(with(seat, "spot.row", "a"), "spots.0.row", "a");
        return seat instanceof Doc doc
                ? doc.set("named.k.row", "a")
                : with(edited, "named", Map.of("k", new Spot("a", "1")));
    }

    @ParameterizedTest
    @EnumSource(names = {"DOC", "CLASS"})
    void keepingTheOrderUndoesNoOtherWrite(Kind kind) {
        store("{_id: 1, spot: {number: '1'}, spots: []}");
        Model<Object> seats = model(kind, SHAPE);
        Object stale = with(first(seats), "spot.row", "a");
        things.updateOne(empty(), set("spot.number", "2"));
        seats.save(stale);
        assertThat(storedText()).startsWith("{_id: 1, spot: {row: a, number: 2}");
    }

    @Test
    void anArrayThatIsWrittenWholeKeepsTheOrder() {
        store("{_id: 1, spots: [{number: '1', x: 1}, {row: 'b', number: '2'}]}");
        model(Seat.class)
                .save(new Seat(1, null, List.of(new Spot("c", "3"), new Spot("a", "1"), new Spot("b", "2")), null));
        assertThat(storedText()).contains("{row: a, number: 1, x: 1}");
    }

    static Stream<Arguments> twins() {
        return Kind.times("{number: '1', row: 'a'}", "{row: 'a', number: '1', x: 1}");
    }

    @ParameterizedTest
    @MethodSource("twins")
    @NeedsRealServer("partial indexes")
    void aTwinIsRefusedHoweverEitherIsStored(Kind kind, String spot) {
        store("{_id: 1, spot: " + spot + "}", "{_id: 2, spot: {number: '1'}}", "{_id: 3}", "{_id: 4, spot: {}}");
        things.createIndex(ascending("spot"), new IndexOptions().unique(true));
        Model<Object> seats = model(kind, SHAPE);
        assertThatThrownBy(() -> seats.insert(seat(seats, 5, "a")))
                .isInstanceOfSatisfying(
                        UniqueViolationException.class,
                        e -> assertThat(e.paths()).containsExactly("spot"));
        assertThatThrownBy(() -> seats.updateOne(eq("_id", 2), set("spot.row", "a")))
                .isInstanceOf(UniqueViolationException.class);
        seats.updateOne(eq("_id", 2), set("spot.row", "b"));
        assertThatThrownBy(() -> seats.insert(seat(seats, 5, "b"))).isInstanceOf(UniqueViolationException.class);
        assertThat(seats.diffIndexes().missing()).isEmpty();
        assertThat(seats.diffIndexes().undeclared()).isEmpty();
    }

    @Test
    @NeedsRealServer("partial indexes")
    void aCollectionThatHasTwinsAlreadyStillTakesWrites() {
        store("{_id: 1, spot: {row: 'a', number: '1'}}", "{_id: 2, spot: {number: '1', row: 'a'}}");
        Model<Object> seats = model(Kind.RECORD, SHAPE);
        seats.insert(seat(seats, 3, "b"));
        assertThat(seats.diffIndexes().missing()).containsExactly("spot_1_by_value");
        things.deleteOne(eq("_id", 2));
        seats.init();
        assertThat(seats.diffIndexes().missing()).isEmpty();
    }

    record WiderSpot(String row, String number, String side) {}

    record WiderSeat(int id, @Unique WiderSpot spot) {}

    @Test
    @NeedsRealServer("partial indexes")
    void aFieldThatIsAddedLaterTellsObjectsApart() {
        model(Seat.class).init();
        Model<WiderSeat> seats = model(WiderSeat.class);
        seats.insert(new WiderSeat(1, new WiderSpot("a", "1", "left")));
        seats.insert(new WiderSeat(2, new WiderSpot("a", "1", "right")));
        assertThat(seats.diffIndexes().undeclared()).isEmpty();
    }

    @CompoundIndex(
            value = {"hall", "spot"},
            unique = true)
    record Ticket(int id, String hall, Spot spot) {}

    @Test
    @NeedsRealServer("partial indexes")
    void aCompoundIndexGoesByTheValueToo() {
        store("{_id: 1, hall: 'h', spot: {row: null, number: '1'}}");
        Model<Ticket> tickets = model(Ticket.class);
        tickets.insert(new Ticket(2, "g", new Spot(null, "1")));
        assertThatThrownBy(() -> tickets.insert(new Ticket(3, "h", new Spot(null, "1"))))
                .isInstanceOf(UniqueViolationException.class);
    }

    record Row(String name, List<String> numbers) {}

    record Block(int id, @Unique Row row) {}

    @Test
    void anObjectThatNoIndexCanCompareIsRefusedWhenItIsDeclared() {
        assertThatThrownBy(() -> model(Block.class)).hasMessageContaining("`row.numbers` is no single value");
        model(numbered()
                        .path(
                                "row",
                                subdocument(embedded()
                                        .path("numbers", array(string()))
                                        .build()))
                        .index(Index.on(asStored(ascending("row"))).unique()))
                .init();
        assertThat(things.listIndexes().map(index -> index.get("name"))).containsExactly("_id_", "row_1");
    }
}
