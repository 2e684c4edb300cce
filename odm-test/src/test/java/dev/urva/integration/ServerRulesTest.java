package dev.urva.integration;

import static com.mongodb.client.model.Filters.empty;
import static com.mongodb.client.model.Updates.combine;
import static com.mongodb.client.model.Updates.mul;
import static com.mongodb.client.model.Updates.push;
import static com.mongodb.client.model.Updates.set;
import static dev.urva.schema.Types.array;
import static dev.urva.schema.Types.date;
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
import dev.urva.document.Doc;
import dev.urva.error.ValidationException;
import dev.urva.mongo.InvalidDocument;
import dev.urva.mongo.Model;
import dev.urva.schema.Schema;
import dev.urva.test.NeedsRealServer;
import jakarta.validation.constraints.DecimalMin;
import jakarta.validation.constraints.Email;
import jakarta.validation.constraints.NotBlank;
import java.math.BigDecimal;
import java.time.DayOfWeek;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.bson.Document;
import org.bson.codecs.pojo.annotations.BsonId;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The exported {@code $jsonSchema}, and the audit. */
class ServerRulesTest extends DatabaseTest {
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

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '"',
            value = {
                "{$unset: {sku: 1}} | sku | required",
                "{$set: {sku: 'a'}} | sku | minlength",
                "{$set: {sku: 'a1'}} | sku | regexp",
                "{$set: {size: 'xl'}} | size | enum",
                "{$inc: {'items.1.qty': -1}} | items.1.qty | min",
                "{$push: {items: {qty: 1}}} | items | maxsize",
                "{$unset: {'items.0.qty': 1}} | items.0.qty | required",
                "{$set: {'m.k': 4}} | m.k | max",
                "{$set: {any: null}} | any | notNull",
                "{$unset: {weight: 1}} | weight | required"
            })
    @NeedsRealServer("validators")
    void theServersRefusalIsTheUsualException(String update, String path, String kind) {
        Model<Doc> model = model(rules());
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
        assertInvalid(() -> model.updateOne(empty(), json(update))).onlyAt(path).hasKind(path, kind);
        assertInvalid(() -> model.findOneAndUpdate(empty(), json(update))).onlyAt(path);
        assertThatThrownBy(() -> model.bulkWrite(List.of(new UpdateManyModel<>(empty(), json(update)))))
                .hasCauseInstanceOf(ValidationException.class);
        assertThatThrownBy(() -> things.updateOne(empty(), json(update))).isInstanceOf(MongoWriteException.class);
    }

    @Test
    @NeedsRealServer("validators")
    void messagesAreTheSchemasAndSensitiveValuesStayHidden() {
        Model<Doc> model = model(rules());
        store("{_id: 1, sku: 'ab'}");
        assertThat(model.syncValidator().unexported()).containsExactly("at: min", "odd: odd");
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

    @Test
    void anAuditStreamsWhatBreaksTheSchema() {
        things.insertMany(IntStream.range(0, 250)
                .mapToObj(i -> new Document("_id", i)
                        .append("name", i == 7 ? "" : "a")
                        .append("price", i == 200 ? "x" : (Object) 1))
                .toList());
        List<Long> progress = new ArrayList<>();
        assertThat(model(Typed.class).audit(progress::add))
                .extracting(found -> found.id() + " " + found.errors().keySet())
                .containsExactly("7 [name]", "200 [price]");
        assertThat(progress).containsExactly(100L, 200L, 250L);
        assertThat(model(numbered().path("name", string().required())).audit())
                .extracting(InvalidDocument::id)
                .containsExactly(7);
    }
}
