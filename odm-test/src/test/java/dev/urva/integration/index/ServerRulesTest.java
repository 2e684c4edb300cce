package dev.urva.integration.index;

import static com.mongodb.client.model.Filters.empty;
import static com.mongodb.client.model.Updates.combine;
import static com.mongodb.client.model.Updates.mul;
import static com.mongodb.client.model.Updates.push;
import static com.mongodb.client.model.Updates.set;
import static dev.urva.schema.Types.array;
import static dev.urva.schema.Types.date;
import static dev.urva.schema.Types.decimal;
import static dev.urva.schema.Types.int32;
import static dev.urva.schema.Types.map;
import static dev.urva.schema.Types.mixed;
import static dev.urva.schema.Types.number;
import static dev.urva.schema.Types.string;
import static dev.urva.schema.Types.subdocument;
import static dev.urva.test.ValidationAssertions.assertInvalid;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.mongodb.MongoWriteException;
import com.mongodb.client.model.UpdateManyModel;
import dev.urva.annotation.Sensitive;
import dev.urva.error.ValidationException;
import dev.urva.integration.support.DatabaseTest;
import dev.urva.integration.support.Kind;
import dev.urva.integration.support.Shape;
import dev.urva.mongo.InvalidDocument;
import dev.urva.mongo.Model;
import dev.urva.schema.Schema;
import dev.urva.test.NeedsRealServer;
import jakarta.validation.constraints.DecimalMin;
import jakarta.validation.constraints.Email;
import jakarta.validation.constraints.Max;
import jakarta.validation.constraints.Min;
import jakarta.validation.constraints.NotBlank;
import jakarta.validation.constraints.NotNull;
import jakarta.validation.constraints.Past;
import jakarta.validation.constraints.Pattern;
import jakarta.validation.constraints.Size;
import java.math.BigDecimal;
import java.time.DayOfWeek;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.bson.Document;
import org.bson.codecs.pojo.annotations.BsonDiscriminator;
import org.bson.codecs.pojo.annotations.BsonId;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** The exported {@code $jsonSchema}, and the audit. */
class ServerRulesTest extends DatabaseTest {
    record Item(
            @NotNull @Min(value = 1, message = "too few") Integer qty) {}

    static class MutableItem {
        @NotNull
        @Min(value = 1, message = "too few")
        Integer qty;
    }

    sealed interface Parcel {}

    sealed interface MutableParcel {}

    record Big(
            Integer id,

            @NotNull @Size(min = 2) @Pattern(regexp = "^[^0-9]+$")
            String sku,

            @Pattern(regexp = "^[sm]$") String size,
            @Size(max = 2) List<Item> items,
            Map<String, @Max(3) Integer> m,
            @Sensitive @Max(9) Integer pin,
            Object any,
            @Past Instant at,
            Integer odd,
            @NotNull Integer weight)
            implements Parcel {}

    @BsonDiscriminator("Big")
    static final class MutableBig implements MutableParcel {
        Integer id;

        @NotNull
        @Size(min = 2)
        @Pattern(regexp = "^[^0-9]+$")
        String sku;

        @Pattern(regexp = "^[sm]$")
        String size;

        @Size(max = 2)
        List<MutableItem> items;

        Map<String, @Max(3) Integer> m;

        @Sensitive
        @Max(9)
        Integer pin;

        Object any;

        @Past
        Instant at;

        Integer odd;

        @NotNull
        Integer weight;
    }

    private static final Shape PARCEL = Shape.of(Parcel.class, MutableParcel.class, ServerRulesTest::rules)
            .forTyped(builder -> builder.path("any", Object.class, any -> any.notNull())
                    .path(
                            "odd",
                            Integer.class,
                            odd -> odd.validate(n -> n % 2 == 1).kind("odd")));

    private static Schema.Builder rules() {
        Schema item =
                embedded().path("qty", int32().required().min(1, "too few")).build();
        return numbered()
                .path("sku", string().required().minLength(2).match("^[^0-9]+$"))
                .path("size", string().oneOf("s", "m"))
                .path("items", array(subdocument(item)).maxSize(2))
                .path("m", map(number().max(3)))
                .path("pin", number().sensitive().max(9))
                .path("any", mixed().notNull())
                .path("at", date().min(Instant.EPOCH))
                .path("odd", number().validate(n -> n.intValue() % 2 == 1).kind("odd"))
                .discriminator(
                        "Big",
                        Schema.builder().path("weight", number().required()).build());
    }

    /** Each case has an update, the path that it spoils, and the rule's name in a schema and as a constraint. */
    static Stream<Arguments> theServersRefusalIsTheUsualException() {
        return Kind.times(
                        Arguments.of("{$unset: {sku: 1}}", "sku", "required", "NotNull"),
                        Arguments.of("{$set: {sku: 'a'}}", "sku", "minlength", "Size"),
                        Arguments.of("{$set: {sku: 'a1'}}", "sku", "regexp", "Pattern"),
                        Arguments.of("{$set: {size: 'xl'}}", "size", "enum", "Pattern"),
                        Arguments.of("{$inc: {'items.1.qty': -1}}", "items.1.qty", "min", "Min"),
                        Arguments.of("{$push: {items: {qty: 1}}}", "items", "maxsize", "Size"),
                        Arguments.of("{$unset: {'items.0.qty': 1}}", "items.0.qty", "required", "NotNull"),
                        Arguments.of("{$set: {'m.k': 4}}", "m.k", "max", "Max"),
                        Arguments.of("{$set: {any: null}}", "any", "notNull", "notNull"),
                        Arguments.of("{$unset: {weight: 1}}", "weight", "required", "NotNull"))
                // A class stores no null.
                .filter(row -> row.get()[0] == Kind.DOC || !row.get()[2].equals("any"));
    }

    @ParameterizedTest
    @MethodSource
    @NeedsRealServer("validators")
    void theServersRefusalIsTheUsualException(Kind kind, String update, String path, String rule, String constraint) {
        Model<Object> model = model(kind, PARCEL);
        model.syncValidator();
        model.create(Map.of(
                "_id",
                1,
                "sku",
                "😀",
                "items",
                List.of(Map.of("qty", 1), Map.of("qty", 1)),
                "__t",
                "Big",
                "weight",
                1));
        assertInvalid(() -> model.updateOne(empty(), json(update)))
                .onlyAt(path)
                .hasKind(path, kind.either(rule, constraint));
        assertInvalid(() -> model.findOneAndUpdate(empty(), json(update))).onlyAt(path);
        assertThatThrownBy(() -> model.bulkWrite(List.of(new UpdateManyModel<>(empty(), json(update)))))
                .hasCauseInstanceOf(ValidationException.class);
        assertThatThrownBy(() -> things.updateOne(empty(), json(update))).isInstanceOf(MongoWriteException.class);
    }

    @ParameterizedTest
    @EnumSource
    @NeedsRealServer("validators")
    void messagesAreTheSchemasAndSensitiveValuesStayHidden(Kind kind) {
        Model<Object> model = model(kind, PARCEL);
        // Every value of a sealed interface has a subtype.
        store(kind.either("{_id: 1, sku: 'ab'}", "{_id: 1, sku: 'ab', __t: 'Big', weight: 1}"));
        assertThat(model.syncValidator().unexported()).containsExactly(kind.either("at: min", "at: Past"), "odd: odd");
        assertInvalid(() -> model.updateOne(empty(), push("items", Map.of("qty", 0))))
                .hasMessage("items.0.qty", "too few");
        assertInvalid(() -> model.updateOne(empty(), List.of(json("{$set: {size: 5}}"))))
                .hasCastError("size");
        assertThatThrownBy(() -> model.updateOne(empty(), set("pin", 4711)))
                .hasMessageNotContaining("4711")
                .hasNoCause();
    }

    record Typed(
            @BsonId int id,
            @NotBlank String name,
            @DecimalMin(value = "0.1", inclusive = false) BigDecimal price,
            DayOfWeek day,
            @Email String email) {}

    static class MutableTyped {
        @BsonId
        int id;

        @NotBlank
        String name;

        @DecimalMin(value = "0.1", inclusive = false)
        BigDecimal price;
    }

    private static final Shape PRICED = Shape.of(
            Typed.class,
            MutableTyped.class,
            () -> numbered().path("name", string().required()).path("price", decimal()));

    record Named(int id, @NotBlank String name) {}

    static class MutableNamed {
        int id;

        @NotBlank
        String name;
    }

    private static final Shape NAMED =
            Shape.of(Named.class, MutableNamed.class, () -> numbered().path("name", string().required()));

    @Test
    @NeedsRealServer("validators")
    void constraintsAreExportedToo() {
        Model<Typed> model = model(Typed.class);
        assertThat(model.syncValidator().unexported()).containsExactly("email: Email");
        model.save(new Typed(1, "a", BigDecimal.ONE, null, null));
        assertInvalid(() -> model.updateOne(empty(), combine(set("name", " "), mul("price", 0.1))))
                .hasMessage("name", "must not be blank")
                .hasMessage("price", "must be greater than 0.1");
    }

    @ParameterizedTest
    @EnumSource
    void anAuditStreamsWhatBreaksTheSchema(Kind kind) {
        things.insertMany(IntStream.range(0, 250)
                .mapToObj(i -> new Document("_id", i)
                        .append("name", i == 7 ? "" : "a")
                        .append("price", i == 200 ? "x" : (Object) 1))
                .toList());
        List<Long> progress = new ArrayList<>();
        assertThat(model(kind, PRICED).audit(progress::add))
                .extracting(found -> found.id() + " " + found.errors().keySet())
                .containsExactly("7 [name]", "200 [price]");
        assertThat(progress).containsExactly(100L, 200L, 250L);
        assertThat(model(kind, NAMED).audit()).extracting(InvalidDocument::id).containsExactly(7);
    }
}
