package dev.urva.integration.mapping;

import static com.mongodb.client.model.Filters.and;
import static com.mongodb.client.model.Filters.empty;
import static com.mongodb.client.model.Filters.eq;
import static com.mongodb.client.model.Updates.combine;
import static com.mongodb.client.model.Updates.push;
import static com.mongodb.client.model.Updates.set;
import static dev.urva.mongo.Fields.field;
import static dev.urva.mongo.Options.castOnly;
import static dev.urva.mongo.Options.populate;
import static dev.urva.mongo.Options.projection;
import static dev.urva.mongo.Options.runValidators;
import static dev.urva.test.ValidationAssertions.assertInvalid;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.mongodb.client.model.Projections;
import dev.urva.document.Ref;
import dev.urva.error.StoredValueException;
import dev.urva.error.StrictModeException;
import dev.urva.integration.support.DatabaseTest;
import dev.urva.integration.support.Shape;
import dev.urva.mongo.Elements;
import dev.urva.mongo.Fields;
import dev.urva.mongo.Model;
import dev.urva.schema.ClassSchema;
import dev.urva.schema.Index;
import jakarta.validation.constraints.AssertFalse;
import jakarta.validation.constraints.AssertTrue;
import jakarta.validation.constraints.DecimalMax;
import jakarta.validation.constraints.DecimalMin;
import jakarta.validation.constraints.Digits;
import jakarta.validation.constraints.Email;
import jakarta.validation.constraints.Future;
import jakarta.validation.constraints.FutureOrPresent;
import jakarta.validation.constraints.Max;
import jakarta.validation.constraints.Min;
import jakarta.validation.constraints.Negative;
import jakarta.validation.constraints.NegativeOrZero;
import jakarta.validation.constraints.NotBlank;
import jakarta.validation.constraints.NotEmpty;
import jakarta.validation.constraints.NotNull;
import jakarta.validation.constraints.Null;
import jakarta.validation.constraints.Past;
import jakarta.validation.constraints.PastOrPresent;
import jakarta.validation.constraints.Positive;
import jakarta.validation.constraints.PositiveOrZero;
import jakarta.validation.constraints.Size;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import org.bson.Document;
import org.bson.codecs.Codec;
import org.bson.codecs.configuration.CodecRegistries;
import org.bson.codecs.pojo.annotations.BsonId;
import org.bson.codecs.pojo.annotations.BsonProperty;
import org.bson.types.ObjectId;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TypedModelTest extends DatabaseTest {
    record Cat(
            @BsonId ObjectId id,
            @NotBlank String name,
            @Min(0) @Max(30) int age) {}

    @Test
    void aTourOfRecords() {
        Model<Cat> cats = odm.model(Cat.class);
        Cat tom = cats.save(new Cat(null, "Tom", 3));
        assertInvalid(() -> cats.updateOne(
                        field(Cat::id).eq(tom.id()), field(Cat::age).set(31), runValidators()))
                .hasMessage("age", "must be less than or equal to 30");
        cats.insertMany(List.of(new Cat(null, "Ada", 12)));
        Optional<Cat> again = cats.findById(tom.id());
        List<Cat> old = cats.find(field(Cat::age).gt(10)).toList();
        Codec<Cat> codec = cats.codec();
        assertThat(again).contains(tom);
        assertThat(old).extracting(Cat::name).containsExactly("Ada");
        assertThat(cats.validateSync(tom).errors()).isEmpty();
        assertThat(odm.database()
                        .getCollection("cats", Cat.class)
                        .withCodecRegistry(CodecRegistries.fromRegistries(
                                CodecRegistries.fromCodecs(codec),
                                odm.database().getCodecRegistry()))
                        .find(field(Cat::name).eq("Tom")))
                .containsExactly(tom);
    }

    record AllRules(
            @Null String a,
            @NotNull String b,
            @NotEmpty List<@NotBlank String> c,
            @Size(max = 1) String d,
            @Email String e,

            @jakarta.validation.constraints.Pattern(regexp = "x")
            String f,

            @AssertTrue Boolean g,
            @AssertFalse Boolean h,
            @Min(1) Long i,
            @Max(1) Long j,
            @DecimalMin("1.5") BigDecimal k,
            @DecimalMax("1.5") BigDecimal l,
            @Positive Integer m,
            @PositiveOrZero Integer n,
            @Negative Integer o,
            @NegativeOrZero Integer p,
            @Digits(integer = 1, fraction = 0) BigDecimal q,
            @Past Instant r,
            @PastOrPresent LocalDate s,
            @Future Instant t,
            @FutureOrPresent LocalDate u) {}

    @ParameterizedTest
    @CsvSource({
        "Null, a, x, ",
        "NotNull, b, , x",
        "NotEmpty, c, , x",
        "NotBlank, c.0, ' ', x",
        "Size, d, xx, x",
        "Email, e, x, a@b.org",
        "Pattern, f, y, x",
        "AssertTrue, g, no, yes",
        "AssertFalse, h, yes, no",
        "Min, i, 0, 1",
        "Max, j, 2, 1",
        "DecimalMin, k, 1.4, 1.5",
        "DecimalMax, l, 1.6, 1.5",
        "Positive, m, 0, 1",
        "PositiveOrZero, n, -1, 0",
        "Negative, o, 0, -1",
        "NegativeOrZero, p, 1, 0",
        "Digits, q, 10, 9",
        "Past, r, 2999, 1999",
        "PastOrPresent, s, 2999, 1999",
        "Future, t, 1999, 2999",
        "FutureOrPresent, u, 1999, 2999"
    })
    void eachStandardConstraintHoldsOnUpdates(String kind, String path, String bad, String good) {
        Model<AllRules> model = model(AllRules.class);
        store("{_id: 1}");
        assertInvalid(() -> model.updateOne(empty(), set(path, bad), castOnly(), runValidators()))
                .onlyAt(path)
                .hasKind(path, kind);
        assertStored("{_id: 1}");
        assertThat(model.updateOne(empty(), set(path, good), castOnly(), runValidators())
                        .getModifiedCount())
                .isEqualTo(good == null ? 0 : 1);
    }

    record Money(long cents) {}

    record Line(@Size(min = 2) String sku, @Min(1) int qty) {}

    sealed interface Payment {}

    record Card(@Size(min = 4) String last) implements Payment {}

    record Cash() implements Payment {}

    record Sale(
            String id,
            @BsonProperty("sum") Money total,
            List<Line> lines,
            Payment payment,
            Map<@Size(max = 3) String, Integer> notes,
            Optional<LocalDate> due,
            Object extra) {}

    private Model<Sale> sales() {
        Model<Sale> sales = odm.model(ClassSchema.builder(Sale.class)
                .collection("things")
                .converter(Money.class, Long.class, Money::cents, Money::new)
                .index(Index.on(field(Sale::total).descending()))
                .build());
        sales.save(new Sale(
                "s",
                new Money(5),
                List.of(new Line("aa", 1), new Line("bb", 2)),
                new Card("1234"),
                null,
                Optional.empty(),
                null));
        return sales;
    }

    @Test
    void typedFieldsReachNestedValuesAndElements() {
        Model<Sale> sales = sales();
        Elements<Line> lines = Fields.elementsOf(field(Sale::lines));
        sales.updateOne(
                and(
                        field(Sale::total).in(List.of(new Money(5))),
                        lines.any().then(Line::sku).eq("bb")),
                combine(
                        lines.matched().then(Line::qty).inc(3),
                        Fields.entryOf(field(Sale::notes), "k").set(1),
                        Fields.contentOf(field(Sale::due)).set(LocalDate.EPOCH),
                        field(Sale::payment).set(new Cash())),
                castOnly(),
                runValidators());
        sales.updateOne(lines.any().eq(new Line("aa", 1)), lines.pull(new Line("aa", 1)));
        sales.updateOne(eq("sum", new Money(5)), push("lines", new Line("cc", 1)));
        assertStored(
                "{_id: 's', sum: {$numberLong: '5'}, lines: [{sku: 'bb', qty: 5}, {sku: 'cc', qty: 1}], payment: {__t: 'Cash'}, notes: {k: 1}, due: {$date: 0}}");
        assertThat(sales.diffIndexes().missing()).isEmpty();
        assertInvalid(() -> sales.updateOne(
                        empty(),
                        combine(
                                lines.push(new Line("x", 0)),
                                field(Sale::payment)
                                        .as(Card.class)
                                        .then(Card::last)
                                        .set("1"),
                                set("notes.long", 1)),
                        castOnly(),
                        runValidators()))
                .onlyAt("lines.sku", "lines.qty", "payment.last", "notes.long");
    }

    @Test
    void typedValuesAreLiteralsAndSlipsAreErrors() {
        Model<Sale> sales = sales();
        assertInvalid(() -> sales.count(field(Sale::extra).eq(Map.of("$ne", 1))))
                .onlyAt("extra.$ne");
        assertThatIllegalArgumentException().isThrownBy(() -> Fields.entryOf(field(Sale::notes), "a.b"));
        assertThatIllegalArgumentException()
                .isThrownBy(() -> field((Sale sale) -> sale.id().strip()))
                .withMessageContaining("not a lambda");
        assertThatThrownBy(() -> sales.updateOne(empty(), set("totl", 1))).isInstanceOf(StrictModeException.class);
        assertInvalid(() -> sales.updateOne(empty(), set("lines.0.qty", null))).hasCastError("lines.0.qty");
    }

    @Test
    void projectsIntoASmallerRecord() {
        record Summary(String id, @BsonProperty("sum") Money total) {}
        Model<Sale> sales = sales();
        assertThat(commandsOf(() -> assertThat(sales.find(empty(), Summary.class))
                                .containsExactly(new Summary("s", new Money(5))))
                        .get(0))
                .containsEntry("projection", json("{_id: 1, sum: 1}"));
        assertThatIllegalArgumentException()
                .isThrownBy(() -> sales.find(empty(), projection(Projections.include("sum"))));
    }

    sealed interface Shape {}

    record Circle(@BsonId int id, @Positive int radius) implements Shape {}

    record Square(@BsonId int id, int side) implements Shape {}

    @Test
    void aSealedHierarchySharesACollection() {
        Model<Shape> shapes = model(Shape.class);
        shapes.insertMany(List.of(new Circle(1, 5), new Square(2, 3)));
        shapes.save(new Circle(2, 4));
        shapes.save(new Square(3, 1));
        assertThat(shapes.discriminator(Circle.class).find(empty()))
                .containsExactly(new Circle(1, 5), new Circle(2, 4));
        assertInvalid(() -> shapes.updateMany(empty(), field(Circle::radius).set(0), runValidators()))
                .onlyAt("radius");
        assertThat(stored().get(1)).isEqualTo(Document.parse("{_id: 2, radius: 4, __t: 'Circle'}"));
        store("{_id: 4, __t: 'java.lang.Runtime'}");
        assertThatThrownBy(() -> shapes.findById(4))
                .isInstanceOf(StoredValueException.class)
                .hasMessageContaining("`__t`");
    }

    record Owner(UUID id, Ref<Cat> favourite, List<Ref<Cat>> all) {}

    @Test
    void referencesArePopulated() {
        Cat tom = odm.model(Cat.class).save(new Cat(null, "Tom", 3));
        Model<Owner> owners = odm.model(Owner.class);
        Owner owner = owners.save(new Owner(null, Ref.to(tom.id()), List.of(Ref.to(tom.id()), Ref.to(new ObjectId()))));
        Owner found = owners.findOne(field(Owner::favourite).eq(Ref.to(tom.id())), populate("all"))
                .orElseThrow();
        assertThat(found).isEqualTo(owner);
        assertThat(found.all()).extracting(Ref::get).containsExactly(Optional.of(tom), Optional.empty());
        assertThatIllegalStateException().isThrownBy(found.favourite()::get).withMessageContaining("populate");
    }

    @Test
    void aStoredValueThatDoesNotFitNamesCollectionIdAndPath() {
        store(
                "{_id: 'a', lines: [{sku: 'aa', qty: 1}, {sku: 'bb', qty: 'many'}]}",
                "{_id: 'b', lines: [{sku: 'aa', qty: null}]}");
        Model<Sale> sales = sales();
        assertThatThrownBy(() -> sales.findById("a"))
                .hasMessageStartingWith(
                        "Document a in `things` does not fit at path `lines.1.qty`: Cast to Int32 failed");
        assertThatThrownBy(() -> sales.findById("b"))
                .hasMessageStartingWith(
                        "Document b in `things` does not fit at path `lines.0.qty`: Cast to Int32 failed");
    }
}
