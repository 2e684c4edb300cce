package dev.urva.schema;

import static dev.urva.schema.Types.array;
import static dev.urva.schema.Types.binary;
import static dev.urva.schema.Types.bool;
import static dev.urva.schema.Types.date;
import static dev.urva.schema.Types.decimal;
import static dev.urva.schema.Types.float64;
import static dev.urva.schema.Types.int32;
import static dev.urva.schema.Types.int64;
import static dev.urva.schema.Types.map;
import static dev.urva.schema.Types.mixed;
import static dev.urva.schema.Types.number;
import static dev.urva.schema.Types.self;
import static dev.urva.schema.Types.string;
import static dev.urva.schema.Types.subdocument;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.urva.document.Doc;
import dev.urva.error.StrictModeException;
import java.math.BigDecimal;
import java.time.DayOfWeek;
import java.time.Instant;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.bson.types.Binary;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class CastingTest {
    static Stream<Arguments> accepted() {
        return Stream.of(
                Arguments.of(bool(), " ON ", true),
                Arguments.of(bool(), "False", false),
                Arguments.of(number(), " ", null),
                Arguments.of(date(), "\t", null),
                Arguments.of(number(), 5L, 5),
                Arguments.of(number(), "3000000000", 3e9),
                Arguments.of(number(), "9007199254740993", 9007199254740993L),
                Arguments.of(number(), 0.1f, 0.1),
                Arguments.of(number(), "2e23", Double.valueOf("2e23")),
                Arguments.of(number(), "\u00a07\ufeff", 7),
                Arguments.of(string(), 1e21, "1e+21"),
                Arguments.of(string(), 1e-7, "1e-7"),
                Arguments.of(string(), DayOfWeek.MONDAY, "MONDAY"),
                Arguments.of(decimal(), "0.10", new BigDecimal("0.10")),
                Arguments.of(binary(), new byte[] {1}, new Binary(new byte[] {1})),
                Arguments.of(date(), LocalDate.of(2024, 2, 29), Instant.parse("2024-02-29T00:00:00Z")),
                Arguments.of(date(), "Feb 29, 2024 1:05 PM", Instant.parse("2024-02-29T13:05:00Z")),
                Arguments.of(mixed(), Map.of("at", LocalDate.EPOCH), Map.of("at", Instant.EPOCH)),
                Arguments.of(string().setter(text -> text + "!").uppercase(), "i", "I!"));
    }

    @ParameterizedTest
    @MethodSource
    void accepted(PathType<?, ?> type, Object input, Object expected) {
        Doc doc = Checking.doc(type, input);
        assertThat(doc.validateSync().errors()).isEmpty();
        assertThat(doc.get("v")).isEqualTo(expected);
    }

    static Stream<Arguments> refused() {
        return Stream.of(
                Arguments.of(date(), "2024-02-30", "no such date"),
                Arguments.of(date(), "03/04/2024", "ambiguous"),
                Arguments.of(number(), "1,5", "comma"),
                Arguments.of(number(), "0.12345678901234567890123", "lose digits"),
                Arguments.of(float64(), 9007199254740993L, "lose digits"),
                Arguments.of(number(), "1e-400", "lose digits"),
                Arguments.of(int32(), 1.5, "fraction"),
                Arguments.of(decimal(), "1".repeat(35), "34 digits"),
                Arguments.of(date(), Instant.MAX, "range"),
                Arguments.of(mixed(), new Object(), "BSON can hold"));
    }

    @ParameterizedTest
    @MethodSource
    void refused(PathType<?, ?> type, Object input, String cause) {
        assertThat(Checking.errors(type, input).get("v").reason()).hasMessageContaining(cause);
    }

    @Test
    void strictCastingDoesNotCoerce() {
        Schema schema = Schema.builder()
                .path("n", int64())
                .path("s", string())
                .path("list", array(bool()))
                .strictCasting()
                .build();
        assertThat(schema.newDocument(Map.of("n", "5", "s", 5, "list", true))
                        .validateSync()
                        .errors())
                .containsOnlyKeys("n", "s", "list");
        assertThat(schema.newDocument(Map.of("n", 5, "s", "5", "list", List.of(true)))
                        .validateSync()
                        .errors())
                .isEmpty();
    }

    @Test
    void aFailedCastKeepsTheOldValue() {
        Doc doc = Checking.doc(number(), 1).set("v", "x");
        assertThat(doc.get("v")).isEqualTo(1);
        assertThat(doc.validateSync().errors()).containsOnlyKeys("v");
    }

    @Test
    void liveListsAndMapsCast() {
        Doc doc = Schema.builder()
                .withoutId()
                .path("list", array(number()))
                .path("map", map(number()))
                .build()
                .newDocument(Map.of("map", Map.of()));
        doc.getList("list", Object.class).addAll(List.of("1", "x"));
        doc.getMap("map", Object.class).putAll(Map.of("a", "2", "b", "y"));
        assertThat(doc.toJson()).isEqualTo("{\"list\": [1, null], \"map\": {\"a\": 2}}");
        assertThat(doc.validateSync().errors()).containsOnlyKeys("list.1", "map.b");
    }

    @Test
    void dottedKeysAndVirtualsAreInput() {
        Schema schema = Schema.builder()
                .withoutId()
                .path("name.first", string())
                .path("tags", array(string()))
                .virtual(
                        "shout", doc -> doc.getString("name.first") + "!", (doc, value) -> doc.set("name.first", value))
                .build();
        Doc doc = schema.newDocument(Map.of("shout", "Ada", "tags.1", "b", "tags.0", "a"));
        assertThat(doc.toJson()).isEqualTo("{\"name\": {\"first\": \"Ada\"}, \"tags\": [\"a\", \"b\"]}");
        assertThat(doc.toMap(Doc.Include.VIRTUALS)).containsEntry("shout", "Ada!");
    }

    @Test
    void strictModeNamesTheFullPath() {
        Schema item =
                Schema.builder().path("sku", string()).strict(Strict.THROW).build();
        assertThatThrownBy(() -> Checking.doc(array(subdocument(item)), List.of(Map.of("x", 1))))
                .isInstanceOf(StrictModeException.class)
                .hasMessageStartingWith("Path `v.0.x`");
    }

    @Test
    void schemasCanContainThemselves() {
        Schema tree = Schema.builder()
                .plugin(builder -> builder.path("name", string().required()))
                .path("children", array(self()))
                .build();
        assertThat(tree.newDocument(Map.of(
                                "name", "a", "children", List.of(Map.of("name", "b", "children", List.of(Map.of())))))
                        .validateSync()
                        .errors())
                .containsOnlyKeys("children.0.children.0.name");
    }
}
