package dev.urva.integration.read;

import static com.mongodb.client.model.Filters.and;
import static com.mongodb.client.model.Filters.eq;
import static com.mongodb.client.model.Filters.not;
import static com.mongodb.client.model.Filters.or;
import static dev.urva.mongo.Fields.allOf;
import static dev.urva.mongo.Fields.elementsOf;
import static dev.urva.mongo.Fields.field;
import static dev.urva.schema.Types.decimal;
import static dev.urva.schema.Types.int32;
import static dev.urva.schema.Types.int64;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.urva.error.LimitExceededException;
import dev.urva.error.StrictModeException;
import dev.urva.error.ValidationException;
import dev.urva.integration.support.DatabaseTest;
import dev.urva.integration.support.Kind;
import dev.urva.integration.support.Shape;
import dev.urva.mongo.Elements;
import dev.urva.mongo.Field;
import dev.urva.mongo.Model;
import java.math.BigDecimal;
import java.util.List;
import java.util.Map;
import org.bson.conversions.Bson;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What a form gives: text to look for, ranges, optional conditions, and values that are blank or of the wrong kind. */
class SearchFormsTest extends DatabaseTest {
    record Line(String id, int qty) {}

    record Order(int id, String title, List<Integer> sizes, List<Line> lines) {}

    record Card(int id, Integer pin, BigDecimal amount, Long serial) {}

    static class MutableCard {
        int id;
        Integer pin;
        BigDecimal amount;
        Long serial;
    }

    private static final Shape CARD = Shape.of(
            Card.class,
            MutableCard.class,
            () -> numbered()
                    .withoutVersionKey()
                    .path("pin", int32())
                    .path("amount", decimal())
                    .path("serial", int64()));

    private static final Field<String> TITLE = field(Order::title);
    private static final Elements<Line> LINES = elementsOf(field(Order::lines));

    private List<Integer> ids(Bson filter) {
        return model(Order.class).find(filter).map(Order::id).sorted().toList();
    }

    @Test
    void textIsALiteral() {
        store("{_id: 1, title: 'a.* \\\\E (b'}", "{_id: 2, title: 'ab'}", "{_id: 3, title: 'x\\nab'}");
        assertThat(ids(TITLE.startsWith("a.*"))).containsExactly(1);
        assertThat(ids(TITLE.startsWith("ab"))).containsExactly(2);
        assertThat(ids(TITLE.contains(" \\E (b"))).containsExactly(1);
        assertThat(ids(TITLE.contains("\nab"))).containsExactly(3);
        assertThat(ids(TITLE.contains("\0"))).isEmpty();
        assertThat(ids(TITLE.contains("a".repeat(8000)))).isEmpty();
        assertThatThrownBy(() -> TITLE.contains("a".repeat(8001))).isInstanceOf(LimitExceededException.class);
        assertThatThrownBy(() -> ids(field(Order::id).startsWith("1"))).isInstanceOf(StrictModeException.class);
    }

    @Test
    void oneElementMeetsARangeOrAllConditions() {
        store(
                "{_id: 1, sizes: [1, 9], lines: [{id: 'a', qty: 1}, {id: 'b', qty: 9}]}",
                "{_id: 2, sizes: [5], lines: [{id: 'a', qty: 5}]}",
                "{_id: 3}");
        assertThat(ids(field(Order::id).between(2, 3))).containsExactly(2, 3);
        assertThat(ids(field(Order::id).between(null, 2))).containsExactly(1, 2);
        Elements<Integer> sizes = elementsOf(field(Order::sizes));
        assertThat(ids(sizes.elemMatch(sizes.any().gt(1), sizes.any().lt(9)))).containsExactly(2);
        assertThat(ids(sizes.elemMatch())).containsExactly(1, 2, 3);
        assertThat(ids(LINES.elemMatch(
                        LINES.any().then(Line::id).eq("a"),
                        LINES.any().then(Line::qty).gt(1))))
                .containsExactly(2);
        assertThat(ids(elementsOf(field(Order::sizes)).any().between(4, 6))).containsExactly(2);
        assertThat(ids(LINES.any().then(Line::qty).between(4, 6))).containsExactly(2);
        assertThat(ids(LINES.elemMatch(
                        field(Line::id).startsWith("a"), field(Line::qty).between(2, 9), null)))
                .containsExactly(2);
    }

    @Test
    void noConditionMeansAll() {
        store("{_id: 1, title: 'a'}", "{_id: 2}");
        assertThat(ids(allOf())).containsExactly(1, 2);
        assertThat(ids(and())).containsExactly(1, 2);
        assertThat(ids(not(allOf(TITLE.eq("a"), eq(1))))).containsExactly(2);
        assertThat(ids(allOf(null, TITLE.eq("a"), and()))).containsExactly(1);
        assertThatThrownBy(() -> ids(or())).hasMessage("$or needs at least one filter");
    }

    @ParameterizedTest
    @EnumSource
    void blankIsNoNumber(Kind kind) {
        store("{_id: 1}");
        Model<Object> cards = model(kind, CARD);
        for (Runnable call : List.<Runnable>of(
                () -> cards.matching(Map.of("pin", "")),
                () -> cards.matching(Map.of("pin", " ")),
                () -> cards.matching(Map.of("pin", false)),
                () -> cards.deleteMany(eq("pin", "")))) {
            assertThatThrownBy(call::run)
                    .isInstanceOf(ValidationException.class)
                    .hasMessageContaining("pin");
        }
        assertStored("{_id: 1}");
    }

    @ParameterizedTest
    @EnumSource
    void patchTakesOnlyAnExactAmount(Kind kind) {
        store("{_id: 1}");
        Model<Object> cards = model(kind, CARD);
        for (Map<String, Object> patch : List.<Map<String, Object>>of(
                Map.of("amount", true),
                Map.of("amount", Double.valueOf("1234567890123456.78")),
                Map.of("serial", Double.valueOf("9007199254740993")))) {
            assertThatThrownBy(() -> cards.patch(1, patch))
                    .isInstanceOf(ValidationException.class)
                    .hasMessageContaining(patch.keySet().iterator().next());
        }
        cards.patch(1, Map.of("amount", 19.99, "serial", 5.0));
        assertStored("{_id: 1, amount: NumberDecimal('19.99'), serial: NumberLong(5)}");
    }
}
