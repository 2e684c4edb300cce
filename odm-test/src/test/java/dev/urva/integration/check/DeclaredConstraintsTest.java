package dev.urva.integration.check;

import static com.mongodb.client.model.Filters.empty;
import static com.mongodb.client.model.Filters.eq;
import static com.mongodb.client.model.Updates.inc;
import static com.mongodb.client.model.Updates.push;
import static com.mongodb.client.model.Updates.set;
import static com.mongodb.client.model.Updates.unset;
import static dev.urva.mongo.Options.enforceSchema;
import static dev.urva.mongo.Options.validateModifiedOnly;
import static dev.urva.schema.Types.int32;
import static dev.urva.schema.Types.string;
import static dev.urva.test.ValidationAssertions.assertInvalid;
import static dev.urva.test.ValidationAssertions.assertValid;
import static org.assertj.core.api.Assertions.assertThat;

import dev.urva.annotation.CreatedAt;
import dev.urva.annotation.UpdatedAt;
import dev.urva.annotation.Version;
import dev.urva.integration.support.DatabaseTest;
import dev.urva.integration.support.Kind;
import dev.urva.integration.support.Shape;
import dev.urva.integration.support.Values;
import dev.urva.mongo.Model;
import dev.urva.test.NeedsRealServer;
import jakarta.validation.Constraint;
import jakarta.validation.ConstraintValidator;
import jakarta.validation.ConstraintValidatorContext;
import jakarta.validation.Payload;
import jakarta.validation.Valid;
import jakarta.validation.constraints.AssertTrue;
import jakarta.validation.constraints.Email;
import jakarta.validation.constraints.Future;
import jakarta.validation.constraints.Max;
import jakarta.validation.constraints.Min;
import jakarta.validation.constraints.NotBlank;
import jakarta.validation.constraints.NotNull;
import jakarta.validation.constraints.PastOrPresent;
import jakarta.validation.constraintvalidation.SupportedValidationTarget;
import jakarta.validation.constraintvalidation.ValidationTarget;
import jakarta.validation.groups.ConvertGroup;
import jakarta.validation.valueextraction.Unwrapping;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.time.Clock;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TimeZone;
import org.bson.types.ObjectId;
import org.hibernate.validator.constraintvalidation.HibernateConstraintValidatorContext;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A constraint holds on saves and updates wherever it is declared, and whether Urva or the provider runs it. */
@NeedsRealServer("previews and guards")
class DeclaredConstraintsTest extends DatabaseTest {
    record Visit(
            int id,
            @PastOrPresent LocalDateTime came,
            @Future LocalDateTime due) {}

    @Test
    void localTimesAreJudgedInTheZoneOfTheJvmOrTheClock() {
        TimeZone before = TimeZone.getDefault();
        TimeZone.setDefault(TimeZone.getTimeZone("Asia/Tokyo"));
        try {
            LocalDateTime now = LocalDateTime.now(ZoneOffset.ofHours(9));
            for (Model<Visit> visits :
                    List.of(model(Visit.class), odmBuilder().build().model(Visit.class))) {
                visits.save(new Visit(1, now, null));
                assertInvalid(() -> visits.updateOne(empty(), set("due", now.minusHours(2))))
                        .onlyAt("due");
            }
            Model<Visit> inUtc = odmBuilder().clock(Clock.systemUTC()).build().model(Visit.class);
            assertInvalid(inUtc.validateSync(new Visit(1, now, now.minusHours(2))))
                    .onlyAt("came");
        } finally {
            TimeZone.setDefault(before);
        }
    }

    record Line(@Min(1) int qty) {}

    static class Contact {
        int id = 1;
        String mail;
        String tags = "a";
        int qty = 1;
        boolean given;
        int tickets;

        Optional<@Email String> getMail() {
            return Optional.ofNullable(mail);
        }

        List<@NotBlank String> getWords() {
            return List.of(tags.split(",", -1));
        }

        @Valid
        Line getLine() {
            return new Line(qty);
        }

        @AssertTrue
        boolean isGiven() {
            return mail != null;
        }

        @Min(0)
        int nextTicket() {
            return ++tickets;
        }
    }

    @Test
    void theResultsOfGettersAreJudgedAndNoOtherMethodIsCalled() {
        Model<Contact> contacts = model(Contact.class);
        Contact contact = new Contact();
        contact.given = true;
        contact.tags = "a,";
        contact.qty = 0;
        assertInvalid(() -> contacts.save(contact)).onlyAt("given", "words.1", "line.qty");
        Contact valid = new Contact();
        valid.mail = "ada@example.org";
        contacts.save(valid);
        assertInvalid(() -> contacts.updateOne(empty(), set("mail", "ada"))).hasKind("mail", "Email");
        assertInvalid(() -> contacts.updateOne(empty(), unset("mail"))).onlyAt("given");
        assertInvalid(() -> contacts.updateOne(empty(), set("tags", ""))).onlyAt("words.0");
        assertInvalid(() -> contacts.updateOne(empty(), inc("qty", -1))).hasKind("line.qty", "Min");
        assertStored("{_id: 1, mail: 'ada@example.org', tags: 'a', qty: 1, given: false, tickets: 0}");
    }

    interface Loose {}

    record Stock(
            @Min(1) @Max(value = 3, groups = Loose.class) int qty) {}

    static class Shelf {
        int id = 1;
        int n;
        Stock stock = new Stock(0);

        @Max(1)
        int getN() {
            return n;
        }

        @Valid
        @ConvertGroup(to = Loose.class)
        Stock getStock() {
            return stock;
        }
    }

    @Test
    void plainGettersAndConvertedGroupsKeepAnUpdateToOneCommand() {
        Model<Shelf> shelves = model(Shelf.class);
        shelves.insert(new Shelf());
        assertThat(namesOf(() -> shelves.updateOne(eq("id", 1), inc("n", 1)))).containsExactly("update");
        assertInvalid(() -> shelves.updateOne(eq("id", 1), inc("n", 1))).onlyAt("n");
        assertInvalid(() -> shelves.updateOne(eq("id", 1), inc("stock.qty", 4))).onlyAt("stock.qty");
    }

    record Amount(@Min(0) long cents) {}

    record Bill(int id, Amount total, List<Amount> parts) {}

    @Test
    void constraintsHoldInsideAConvertedValue() {
        Model<Bill> bills = odm.model(odm.schema(Bill.class)
                .collection("things")
                .converter(Amount.class, Long.class, Amount::cents, Amount::new)
                .build());
        assertInvalid(() -> bills.save(new Bill(1, new Amount(-5), List.of(new Amount(-1)))))
                .onlyAt("total.cents", "parts.0.cents");
        bills.save(new Bill(1, new Amount(5), List.of()));
        assertInvalid(() -> bills.updateOne(empty(), set("total", -5L))).hasKind("total.cents", "Min");
        assertInvalid(() -> bills.updateOne(empty(), inc("total", -6L))).onlyAt("total.cents");
        assertInvalid(() -> bills.updateOne(empty(), push("parts", new Amount(-1))))
                .onlyAt("parts.0.cents");
        assertThat(first(bills)).isEqualTo(new Bill(1, new Amount(5), List.of()));
    }

    @Retention(RetentionPolicy.RUNTIME)
    @Constraint(validatedBy = {SmallArguments.class, SmallTexts.class, SmallNumbers.class, SmallNumber.class})
    @interface Small {
        String message() default "is {size} too large";

        Class<?>[] groups() default {};

        Class<? extends Payload>[] payload() default {};

        jakarta.validation.ConstraintTarget validationAppliesTo() default jakarta.validation.ConstraintTarget.IMPLICIT;
    }

    @SupportedValidationTarget(ValidationTarget.PARAMETERS)
    static class SmallArguments implements ConstraintValidator<Small, Object> {
        @Override
        public boolean isValid(Object value, ConstraintValidatorContext context) {
            return true;
        }
    }

    static class SmallTexts implements ConstraintValidator<Small, List<String>> {
        @Override
        public boolean isValid(List<String> value, ConstraintValidatorContext context) {
            return value.stream().allMatch(text -> text.length() < 3);
        }
    }

    static class SmallNumbers implements ConstraintValidator<Small, List<Integer>> {
        @Override
        public boolean isValid(List<Integer> value, ConstraintValidatorContext context) {
            return value.stream().allMatch(number -> number < 3);
        }
    }

    static class SmallNumber implements ConstraintValidator<Small, Integer> {
        @Override
        public boolean isValid(Integer value, ConstraintValidatorContext context) {
            context.unwrap(HibernateConstraintValidatorContext.class).addMessageParameter("size", value - 2);
            return value < 3;
        }
    }

    record Sizes(
            int id,
            @Small List<Integer> numbers,
            @Small int one,

            @Max(value = 2, payload = Unwrapping.Unwrap.class)
            List<Integer> each,

            @Max(2) int plain) {}

    @Test
    void theValidatorIsChosenByItsTypeArgument() {
        Model<Sizes> sizes = model(Sizes.class);
        sizes.save(new Sizes(1, List.of(2), 0, List.of(), 0));
        assertInvalid(() -> sizes.updateOne(empty(), push("numbers", 3))).onlyAt("numbers");
    }

    @Test
    void whatTheProviderRunsHoldsForTheOutcomeOfAnUpdate() {
        Model<Sizes> sizes = model(Sizes.class);
        assertInvalid(() -> sizes.save(new Sizes(1, List.of(), 3, List.of(3), 3)))
                .onlyAt("one", "each.0", "plain");
        sizes.save(new Sizes(1, List.of(), 1, List.of(1), 1));
        assertThat(namesOf(() -> sizes.updateOne(eq("id", 1), inc("one", 1)))).containsExactly("aggregate", "update");
        assertThat(namesOf(() -> sizes.updateOne(eq("id", 1), inc("plain", 1)))).containsExactly("update");
        assertInvalid(() -> sizes.updateOne(empty(), inc("one", 2))).hasMessage("one", "is 2 too large");
        assertInvalid(() -> sizes.updateMany(empty(), set("one", 3))).hasKind("one", "Small");
        assertInvalid(() -> sizes.updateOne(empty(), push("each", 3))).hasKind("each.1", "Max");
        assertInvalid(() -> sizes.updateOne(empty(), set("each.0", 3))).onlyAt("each.0");
        assertInvalid(() -> sizes.patch(1, Map.of("each", List.of(3)))).onlyAt("each.0");
        assertStored("{_id: 1, numbers: [], one: 2, each: [1], plain: 2}");
    }

    record Stamped(
            @NotNull ObjectId id,
            @NotNull @CreatedAt Instant created,
            @NotNull @UpdatedAt Instant updated,
            @NotNull @Version Long version,
            @NotNull String name) {}

    static class MutableStamped {
        ObjectId id;

        @CreatedAt
        Instant created;

        @Min(1)
        @Version
        long version;

        @AssertTrue
        boolean isRecent() {
            return created.isAfter(Instant.EPOCH);
        }
    }

    @Test
    void validationJudgesANewObjectAsItsSaveDoes() {
        Model<Stamped> records = model(Stamped.class);
        Stamped fresh = new Stamped(null, null, null, null, "a");
        assertValid(records.validateSync(fresh));
        assertThat(records.validate(fresh)).isEqualTo(fresh);
        assertInvalid(records.validateSync(new Stamped(null, null, null, null, null)))
                .onlyAt("name");
        assertValid(records.validateSync(records.save(fresh)));

        Model<MutableStamped> objects = model(MutableStamped.class);
        MutableStamped object = new MutableStamped();
        assertValid(objects.validateSync(object));
        assertThat(object.created).isNull();
        assertThat(objects.save(object).created).isNotNull();
    }

    record Legacy(
            int id,
            @NotNull String name,
            @Min(0) int age,
            @Min(0) int score) {}

    static class MutableLegacy {
        int id;

        @NotNull
        String name;

        @Min(0)
        int age;

        @Min(0)
        int score;
    }

    @ParameterizedTest
    @EnumSource
    void validateModifiedOnlyChecksTheChangedPaths(Kind kind) {
        Model<Object> people = model(
                kind,
                Shape.of(
                        Legacy.class,
                        MutableLegacy.class,
                        () -> numbered()
                                .path("name", string().required())
                                .path("age", int32().min(0))
                                .path("score", int32().min(0))));
        store("{_id: 1, age: -1, score: 0}");
        assertInvalid(() -> people.save(with(people, 1))).onlyAt("name", "age");
        assertInvalid(() -> people.save(with(people, 1), validateModifiedOnly(), enforceSchema()))
                .onlyAt("name", "age");
        assertInvalid(() -> people.save(with(people, -1), validateModifiedOnly()))
                .onlyAt("score");
        people.save(with(people, 1), validateModifiedOnly());
        assertStored("{_id: 1, age: -1, score: 1}");
        assertInvalid(() -> people.save(
                        people.newDocument(Map.of("_id", 2, "age", -1, "score", 0)), validateModifiedOnly()))
                .onlyAt("name", "age");
    }

    private static Object with(Model<Object> people, int score) {
        return Values.with(first(people), "score", score);
    }
}
