package dev.urva.integration.mapping;

import static com.mongodb.client.model.Aggregates.limit;
import static com.mongodb.client.model.Aggregates.match;
import static com.mongodb.client.model.Filters.and;
import static com.mongodb.client.model.Filters.eq;
import static com.mongodb.client.model.Filters.gt;
import static com.mongodb.client.model.Filters.mod;
import static com.mongodb.client.model.Filters.regex;
import static com.mongodb.client.model.Updates.inc;
import static com.mongodb.client.model.Updates.max;
import static com.mongodb.client.model.Updates.push;
import static com.mongodb.client.model.Updates.set;
import static dev.urva.mongo.Fields.asStored;
import static dev.urva.mongo.Fields.field;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.urva.error.ValidationException;
import dev.urva.integration.support.DatabaseTest;
import dev.urva.mongo.Model;
import dev.urva.schema.ClassSchema;
import dev.urva.test.NeedsRealServer;
import jakarta.validation.constraints.DecimalMax;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Map;
import org.bson.Document;
import org.bson.conversions.Bson;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A value in a filter, an update or a patch is the Java one, though the stored one may look the same. */
@NeedsRealServer("a collection's validator")
class ConvertedValuesTest extends DatabaseTest {
    private static final BigDecimal SEVEN = new BigDecimal("7.00");

    enum Size {
        SMALL,
        LARGE
    }

    record Part(BigDecimal price) {}

    record Item(int id, @DecimalMax("1000") BigDecimal price, String code, Size size, List<Part> parts) {}

    private Model<Item> items;

    @BeforeEach
    void storeOne() {
        items = odm.model(ClassSchema.builder(Item.class)
                .collection("things")
                .converter(
                        BigDecimal.class,
                        Long.class,
                        amount -> amount.movePointRight(2).longValue(),
                        cents -> BigDecimal.valueOf(cents, 2))
                .converter(String.class, String.class, text -> "#" + text, stored -> stored.substring(1))
                .converter(Size.class, Integer.class, Size::ordinal, ordinal -> Size.values()[ordinal])
                .build());
        items.save(new Item(1, SEVEN, "a", Size.LARGE, List.of(new Part(SEVEN))));
    }

    @Test
    void inFilters() {
        for (Bson filter : List.of(
                eq("price", SEVEN),
                eq("price", 7),
                eq("price", "7"),
                eq("code", "a"),
                eq("size", "LARGE"),
                eq("size", Size.LARGE),
                eq("parts", new Part(SEVEN)),
                json("{$expr: {$lt: ['$price', 8]}}"),
                field(Item::price).eq(SEVEN),
                field(Item::code).eq("a"),
                items.matching(Map.of("price", "7", "code", "a", "size", "LARGE")),
                asStored(eq("price", 700)),
                asStored(field(Item::price).eq(SEVEN)))) {
            assertThat(items.count(filter)).as("%s", filter).isOne();
        }
        assertThat(items.count(eq("price", 700L))).isZero();
        Bson typed = match(field(Item::price).eq(SEVEN));
        assertThat(items.aggregate(List.of(typed, limit(1), typed), Document.class))
                .hasSize(1);
    }

    @Test
    void aValueThatTheConverterRefusesIsACastError() {
        Model<Item> exact = odmBuilder()
                .converter(
                        BigDecimal.class,
                        Long.class,
                        amount -> amount.movePointRight(2).longValueExact(),
                        cents -> BigDecimal.valueOf(cents, 2))
                .build()
                .model(Item.class);
        BigDecimal between = new BigDecimal("7.005");
        for (Bson filter : List.of(
                json("{price: {$lt: 7.005}}"),
                eq("price", between),
                field(Item::price).lt(between))) {
            assertThatThrownBy(() -> exact.count(filter))
                    .isInstanceOf(ValidationException.class)
                    .hasMessageContaining("price");
        }
    }

    @Test
    void inUpdates() {
        items.updateOne(eq(1), set("price", 700.00));
        items.updateOne(eq(1), inc("price", 1));
        items.updateOne(eq(1), field(Item::price).inc(new BigDecimal("0.25")));
        items.updateOne(eq(1), field(Item::code).set("b"));
        items.updateOne(eq(1), push("parts", new Part(BigDecimal.ONE)));
        assertStored(
                "{_id: 1, price: NumberLong(70125), code: '#b', size: 1, parts: [{price: NumberLong(700)}, {price: NumberLong(100)}]}");
        items.updateOne(eq(1), field(Item::price).set(SEVEN));
        items.updateOne(eq(1), field(Item::price).mul(BigDecimal.TEN));
        assertThat(first(items).price()).isEqualByComparingTo("70");
        assertThatThrownBy(() -> items.updateOne(eq(1), inc("price", 0.001)))
                .isInstanceOf(ValidationException.class)
                .hasMessageContaining("price");
    }

    @Test
    void inPatchesAndUnderTheServersValidator() {
        items.syncValidator();
        items.patch(1, Map.of("price", 700, "code", "b", "size", "SMALL"));
        assertStored("{_id: 1, price: NumberLong(70000), code: '#b', size: 0, parts: [{price: NumberLong(700)}]}");
    }

    record Legacy(int id, Boolean open, LocalDate day, Size size) {}

    @Test
    void aStoredFormDecidesNeitherWhatTextMeansNorTheOrder() {
        DateTimeFormatter dayFirst = DateTimeFormatter.ofPattern("dd/MM/uuuu");
        Model<Legacy> old = odm.model(ClassSchema.builder(Legacy.class)
                .converter(Boolean.class, String.class, flag -> flag ? "Y" : "N", "Y"::equals)
                .converter(LocalDate.class, String.class, dayFirst::format, text -> LocalDate.parse(text, dayFirst))
                .converter(
                        Size.class,
                        Integer.class,
                        size -> size == Size.SMALL ? 2 : 1,
                        rank -> rank == 2 ? Size.SMALL : Size.LARGE)
                .build());
        old.save(new Legacy(1, false, null, Size.LARGE));
        LocalDate day = LocalDate.of(2021, 1, 2);
        assertThat(old.patch(1, Map.of("open", "true", "day", "2021-01-02")))
                .contains(new Legacy(1, true, day, Size.LARGE));
        assertThat(old.count(and(eq("open", "true"), eq("open", true), gt("size", Size.SMALL))))
                .isOne();
        for (Runnable call : List.<Runnable>of(
                () -> old.count(gt("day", day)),
                () -> old.updateOne(eq(1), max("day", day)),
                () -> old.updateOne(eq(1), max("size", Size.SMALL)),
                () -> items.count(mod("price", 2, 0)),
                () -> items.count(regex("code", "^a")))) {
            assertThatThrownBy(call::run)
                    .isInstanceOf(IllegalArgumentException.class)
                    .hasMessageStartingWith("Path `");
        }
    }
}
