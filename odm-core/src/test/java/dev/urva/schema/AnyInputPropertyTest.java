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
import static dev.urva.schema.Types.objectId;
import static dev.urva.schema.Types.self;
import static dev.urva.schema.Types.string;
import static dev.urva.schema.Types.uuid;
import static org.assertj.core.api.Assertions.assertThat;

import dev.urva.document.Doc;
import dev.urva.error.UrvaException;
import java.math.BigInteger;
import java.time.DayOfWeek;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Provide;
import org.bson.Document;
import org.bson.types.Decimal128;

/** Any input gives a value or one of our errors, never another exception. */
class AnyInputPropertyTest {
    private static final Schema SCHEMA = Schema.builder()
            .path("s", string().trim().maxLength(3))
            .path("n", number())
            .path("i", int32())
            .path("l", int64())
            .path("f", float64())
            .path("c", decimal())
            .path("b", bool())
            .path("d", date())
            .path("o", objectId())
            .path("u", uuid())
            .path("y", binary())
            .path("x", mixed())
            .path("a", array(number()))
            .path("m", map(date()))
            .path("g.h", number())
            .path("t", array(self()))
            .build();
    private static final String[] NAMES = {
        "s",
        "n",
        "i",
        "l",
        "f",
        "c",
        "b",
        "d",
        "o",
        "u",
        "y",
        "x",
        "a",
        "m",
        "g",
        "h",
        "t",
        "0",
        "1",
        "2000000000",
        "$",
        "$[]",
        "$ne",
        "",
        "\0"
    };

    @SuppressWarnings("ArrayRecordComponent") // Users have such records too.
    record Typed(
            String s,
            int n,
            Short i,
            Float f,
            BigInteger c,
            LocalDate d,
            Object x,
            int[] a,
            Map<DayOfWeek, Duration> m,
            Typed g,
            Set<Typed> t) {}

    private static final ClassSchema<Typed> TYPED =
            ClassSchema.builder(Typed.class).build();

    @Provide
    Arbitrary<String> paths() {
        return Arbitraries.of(NAMES).list().ofMinSize(1).ofMaxSize(3).map(segments -> String.join(".", segments));
    }

    @Provide
    Arbitrary<Object> values() {
        Arbitrary<Object> scalars = Arbitraries.<Object>oneOf(
                        Arbitraries.strings().ofMaxLength(8),
                        Arbitraries.strings().withChars("0123456789-+.eE:TZ/, ").ofMaxLength(24),
                        Arbitraries.longs(),
                        Arbitraries.bigDecimals(),
                        Arbitraries.doubles().withSpecialValue(Double.NaN).withSpecialValue(Double.POSITIVE_INFINITY),
                        Arbitraries.of(true, Instant.MAX, LocalDate.MIN, Decimal128.NaN, new Object(), "1e999999999"))
                .injectNull(0.05);
        return Arbitraries.recursive(
                () -> scalars,
                inner -> Arbitraries.<Object>oneOf(
                        inner,
                        inner.list().ofMaxSize(3),
                        Arbitraries.maps(paths(), inner).ofMaxSize(3)),
                0,
                3);
    }

    @net.jqwik.api.Property(seed = "1", tries = 5000)
    void castingADocument(@ForAll("paths") String path, @ForAll("values") Object value) {
        assertValueOrOurError(() -> {
            Doc doc = SCHEMA.newDocument(Collections.singletonMap(path, value));
            assertThat(doc.validateSync().errors().values())
                    .allSatisfy(error -> assertThat(error.message()).isNotEmpty());
            assertThat(Document.parse(doc.toJson())).containsKey("_id");
        });
    }

    @net.jqwik.api.Property(seed = "2", tries = 5000)
    void castingAClass(@ForAll("paths") String path, @ForAll("values") Object value) {
        Map<String, Object> input = new HashMap<>(Map.of("n", 1));
        input.put(path, value);
        assertValueOrOurError(
                () -> assertThat(TYPED.validateSync(TYPED.newDocument(input)).errors())
                        .isEmpty());
    }

    @net.jqwik.api.Property(seed = "3", tries = 5000)
    void usingAPath(@ForAll("paths") String path, @ForAll("values") Object value) {
        Doc doc = SCHEMA.newDocument(Map.of());
        try {
            assertValueOrOurError(() -> assertThat(
                            doc.set(path, value).validateSync().errors().size())
                    .isLessThan(100));
            assertValueOrOurError(() -> assertThat(doc.unset(path).get(path)).isNull());
        } catch (IllegalArgumentException badPath) {
            assertThat(badPath)
                    .isExactlyInstanceOf(IllegalArgumentException.class)
                    .hasMessageContaining("`");
        }
    }

    @net.jqwik.api.Property(seed = "4", tries = 2000)
    void fillingATemplate(@ForAll("braces") String before, @ForAll("braces") String value) {
        String message = Checking.errors(string().validate(v -> false, before + " {VALUE}"), value)
                .get("v")
                .message();
        assertThat(message).endsWith(" " + value);
    }

    @Provide
    Arbitrary<String> braces() {
        return Arbitraries.of("{", "}", "PATH", "VALUE", "$1", "\\", "%s")
                .list()
                .ofMaxSize(8)
                .map(parts -> String.join("", parts));
    }

    private static void assertValueOrOurError(Runnable use) {
        try {
            use.run();
        } catch (UrvaException ours) {
            assertThat(ours.getMessage()).doesNotContain("\n", "\0");
        }
    }
}
