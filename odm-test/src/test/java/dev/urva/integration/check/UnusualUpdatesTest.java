package dev.urva.integration.check;

import static com.mongodb.client.model.Filters.empty;
import static com.mongodb.client.model.Filters.eq;
import static com.mongodb.client.model.Updates.inc;
import static com.mongodb.client.model.Updates.set;
import static dev.urva.integration.support.Values.get;
import static dev.urva.integration.support.Values.with;
import static dev.urva.mongo.Options.enforceSchema;
import static dev.urva.mongo.Options.projection;
import static dev.urva.mongo.Options.sort;
import static dev.urva.mongo.Options.upsert;
import static dev.urva.schema.Types.array;
import static dev.urva.schema.Types.int32;
import static dev.urva.schema.Types.string;
import static dev.urva.schema.Types.subdocument;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.mongodb.client.model.UpdateOptions;
import com.mongodb.client.result.UpdateResult;
import dev.urva.error.ValidationException;
import dev.urva.integration.support.DatabaseTest;
import dev.urva.integration.support.Deployment;
import dev.urva.integration.support.Kind;
import dev.urva.integration.support.Shape;
import dev.urva.mongo.Model;
import dev.urva.schema.Schema;
import dev.urva.test.NeedsRealServer;
import jakarta.validation.constraints.Min;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.bson.Document;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Under {@code enforceSchema()}, the rarer forms of a valid update do what they do through the plain driver. */
@Tag(Deployment.STANDALONE)
@NeedsRealServer("the server's own reading of a filter")
class UnusualUpdatesTest extends DatabaseTest {
    record Item(String sku, @Min(0) Integer qty) {}

    record Box(List<Item> items) {}

    record Cart(Integer id, @Min(0) Integer n, String note, List<Item> items, List<Box> boxes) {}

    static class MutableCart {
        Integer id;

        @Min(0)
        Integer n;

        String note;
        List<Item> items;
        List<Box> boxes;
    }

    private static final Shape CART = Shape.of(Cart.class, MutableCart.class, () -> {
        Schema item =
                embedded().path("sku", string()).path("qty", int32().min(0)).build();
        Schema box = embedded().path("items", array(subdocument(item))).build();
        return numbered()
                .withoutVersionKey()
                .path("n", int32().min(0))
                .path("note", string())
                .path("items", array(subdocument(item)).noDefault())
                .path("boxes", array(subdocument(box)).noDefault());
    });

    private static final String ITEMS = "[{sku: 'a', qty: 1}, {sku: 'b', qty: 5}]";

    private Model<Object> carts(Kind kind) {
        things.deleteMany(empty());
        for (int id = 1; id <= 3; id++) {
            store("{_id: %d, n: %d, items: %s, boxes: [{items: []}, {items: %3$s}]}"
                    .formatted(id, id == 2 ? 0 : 5, ITEMS));
        }
        return CART.model(odmBuilder().checking(enforceSchema()).build(), kind, "Thing");
    }

    static Stream<Arguments> itStoresWhatThePlainDriverDoes() {
        return Kind.times(
                Arguments.of("{$expr: {$gt: ['$n', 0]}}", "{$inc: {n: -1}, $pop: {items: 1}}"),
                Arguments.of("{$jsonSchema: {properties: {n: {minimum: 1}}}}", "{$inc: {n: -1}, $pop: {items: 1}}"),
                Arguments.of("{'boxes.1.items.sku': 'b'}", "{$inc: {'boxes.1.items.$.qty': -5}}"),
                Arguments.of("{'boxes.1.items': {$elemMatch: {qty: 5}}}", "{$inc: {'boxes.1.items.$.qty': -5}}"),
                Arguments.of(
                        "{'boxes.1.items.sku': 'b', 'boxes.1.items.qty': {$gt: 2, $gte: 5}}",
                        "{$inc: {'boxes.1.items.$.qty': -5}}"),
                Arguments.of(
                        "{'items.sku': 'b', 'items.qty': 5, $expr: {$gt: ['$_id', 1]}}", "{$inc: {'items.$.qty': -5}}"),
                Arguments.of("{_id: {$gt: 3}}", "{$min: {n: null}, $setOnInsert: {_id: 4}}"));
    }

    @ParameterizedTest
    @MethodSource
    void itStoresWhatThePlainDriverDoes(Kind kind, String filter, String update) {
        boolean upserts = update.contains("$setOnInsert");
        carts(kind);
        UpdateResult plain = things.updateMany(json(filter), json(update), new UpdateOptions().upsert(upserts));
        List<Document> expected = stored();
        if (kind != Kind.DOC) {
            expected.forEach(each -> each.values().removeIf(Objects::isNull));
        }
        Model<Object> carts = carts(kind);

        UpdateResult checked = upserts
                ? carts.updateMany(json(filter), json(update), upsert())
                : carts.updateMany(json(filter), json(update));

        assertThat(checked).isEqualTo(plain);
        assertThat(stored()).isEqualTo(expected);
    }

    /** Only a {@code Doc} can be loaded in part. */
    @Test
    void theMatchedElementCanBeReturned() {
        Model<Object> carts = carts(Kind.DOC);

        for (String path : List.of("items.$.qty", "items.1.qty")) {
            Object before = carts.findOneAndUpdate(
                            eq("items.sku", "b"), inc(path, -1), projection(json("{'items.$': 1}")))
                    .orElseThrow();
            assertThat(get(before, "items.0.qty")).isEqualTo(path.contains("$") ? 5 : 4);
        }
        assertThat(things.countDocuments(eq("items.1.qty", 3))).isOne();
    }

    @ParameterizedTest
    @EnumSource
    void aPreviewTakesTheNaturalOrder(Kind kind) {
        Object last = carts(kind)
                .findOneAndUpdate(empty(), List.of(set("n", 9)), sort(json("{$natural: -1}")))
                .orElseThrow();

        assertThat(get(last, "_id")).isEqualTo(3);
        assertThat(stored()).extracting(each -> each.get("n")).containsExactly(5, 0, 9);
    }

    @ParameterizedTest
    @EnumSource
    void aWriterOfAnotherFieldDoesNotHoldAPreviewUp(Kind kind) {
        Model<Object> carts = carts(kind);
        beforeCommand = name -> things.updateOne(eq(1), inc("n", 1));

        assertThat(namesOf(() -> carts.updateOne(json("{_id: 1, 'items.sku': 'b'}"), inc("items.$.qty", -5))))
                .doesNotContain("commitTransaction");

        assertThat(things.countDocuments(eq("items.1.qty", 0))).isOne();
    }

    @ParameterizedTest
    @EnumSource
    void aWriterOfTheSameFieldIsStillSeen(Kind kind) {
        Model<Object> carts = carts(kind);
        beforeCommand = name -> things.updateOne(name.equals("update") ? eq(1) : eq(0), inc("items.1.qty", -1));

        assertThatThrownBy(() -> carts.updateOne(json("{_id: 1, 'items.sku': 'b'}"), inc("items.$.qty", -2)))
                .isInstanceOf(ValidationException.class);

        assertThat(things.countDocuments(eq("items.1.qty", 1))).isOne();
    }

    @ParameterizedTest
    @EnumSource
    void aPipelineWorksOnADocumentOfOverHalfTheLimit(Kind kind) {
        Model<Object> carts = carts(kind);
        things.updateOne(eq(1), set("note", "x".repeat(9 << 20)));

        carts.updateOne(eq(1), List.of(set("n", 6)));

        assertThat(things.countDocuments(eq("n", 6))).isOne();
    }

    @ParameterizedTest
    @EnumSource
    void aRefusedUpsertNamesItsDocument(Kind kind) {
        assertThatThrownBy(() -> carts(kind).updateOne(eq(77), inc("n", -1), upsert()))
                .hasMessageEndingWith("(document 77 in `things`)");
    }

    @ParameterizedTest
    @EnumSource
    void aReplacementKeepsAnIdThatWasLoadedFromAnOlderType(Kind kind) {
        store("{_id: '7', n: 1}");
        Model<Object> carts = model(kind, CART);

        carts.replaceOne(eq("n", 1), with(first(carts), "n", 2), enforceSchema());

        assertStored("{_id: '7', n: 2}");
    }
}
