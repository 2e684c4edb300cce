package dev.urva.schema;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.catchThrowableOfType;
import static org.assertj.core.api.Assertions.entry;

import dev.urva.annotation.DefaultValue;
import dev.urva.error.ValidationException;
import jakarta.validation.Constraint;
import jakarta.validation.ConstraintValidator;
import jakarta.validation.ConstraintValidatorContext;
import jakarta.validation.OverridesAttribute;
import jakarta.validation.ReportAsSingleViolation;
import jakarta.validation.constraints.AssertTrue;
import jakarta.validation.constraints.Min;
import jakarta.validation.constraints.NotBlank;
import jakarta.validation.constraints.NotNull;
import jakarta.validation.constraints.Positive;
import jakarta.validation.constraints.Size;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.time.DayOfWeek;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.bson.codecs.pojo.annotations.BsonIgnore;
import org.bson.codecs.pojo.annotations.BsonProperty;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class ClassSchemaTest {
    @Retention(RetentionPolicy.RUNTIME)
    @Constraint(validatedBy = {})
    @NotNull
    @Size(min = 3)
    @ReportAsSingleViolation
    @interface Code {
        String message() default "is no code of {length}";

        @OverridesAttribute(constraint = Size.class, name = "min")
        int length() default 3;
    }

    @Retention(RetentionPolicy.RUNTIME)
    @Constraint(validatedBy = OrderedValidator.class)
    @interface Ordered {
        String message() default "is out of order";
    }

    static class OrderedValidator implements ConstraintValidator<Ordered, Span> {
        @Override
        public boolean isValid(Span span, ConstraintValidatorContext context) {
            context.disableDefaultConstraintViolation();
            context.buildConstraintViolationWithTemplate("is below ${1+1} " + span.low())
                    .addPropertyNode("high")
                    .addConstraintViolation();
            return span.low() <= span.high();
        }
    }

    @Ordered
    record Span(int low, int high) {}

    record Box<T>(T content) {}

    record Item(
            @Code(length = 2) String code,
            @Size(min = 3, message = "{sku.short}") String sku,
            List<Span> spans,
            Box<@Min(1) Integer> box,
            Optional<@NotBlank String> note,
            Map<@Size(max = 1) String, @Positive Long> counts) {
        @AssertTrue
        boolean isDistinct() {
            return !Objects.equals(code, sku);
        }
    }

    private static final Item BAD = new Item(
            "a", "a", List.of(new Span(1, 2), new Span(9, 5)), new Box<>(0), Optional.of(" "), Map.of("ab", 1L));

    @Test
    void everyKindOfConstraintIsHonoured() {
        assertThat(Checking.messages(ClassSchema.builder(Item.class).build().validateSync(BAD)))
                .containsExactly(
                        entry("code", "is no code of 2"),
                        entry("sku", "needs 3 characters, not \"a\""),
                        entry("spans.1.high", "is below ${1+1} 9"),
                        entry("box.content", "must be greater than or equal to 1"),
                        entry("note", "must not be blank"),
                        entry("counts.ab", "size must be between 0 and 1"),
                        entry("distinct", "must be true"));
    }

    @Test
    void theMessageLocaleIsChosenNotInherited() {
        assertThat(Checking.messages(ClassSchema.builder(Item.class)
                        .messageLocale(Locale.GERMANY)
                        .build()
                        .validateSync(BAD)))
                .containsEntry("sku", "braucht 3 Zeichen");
    }

    record Address(String zip) {}

    record Form(
            @BsonProperty("n") @NotBlank String name,
            int age,
            @DefaultValue("3") int tries,
            List<Integer> scores,
            Address billing,
            Address shipping,
            DayOfWeek day) {}

    @Test
    void looseInputIsCastWithAllErrorsCollected() {
        ClassSchema<Form> forms = ClassSchema.builder(Form.class).build();
        assertThat(forms.newDocument(
                        Map.of("name", "Ada", "age", "36", "scores", "7", "billing.zip", 12345, "day", "MONDAY")))
                .isEqualTo(new Form("Ada", 36, 3, List.of(7), new Address("12345"), null, DayOfWeek.MONDAY));
        ValidationException e = catchThrowableOfType(
                ValidationException.class,
                () -> forms.newDocument(Map.of("name", "", "scores", List.of("x", 1, "y"), "day", "Soon")));
        assertThat(e.errors().keySet()).containsExactly("n", "age", "scores.0", "scores.2", "day");
    }

    @Test
    void rulesInCodeApplyToOneUseOfAType() {
        ClassSchema<Form> forms = ClassSchema.builder(Form.class)
                .path("billing.zip", String.class, SchemaPath::required)
                .validate("tries", form -> form.tries() < form.age(), "{VALUE} is too many")
                .build();
        assertThat(Checking.messages(
                        forms.validateSync(new Form("a", 1, 2, null, new Address(null), new Address(null), null))))
                .containsExactly(
                        entry("billing.zip", "Path `billing.zip` is required."), entry("tries", "2 is too many"));
    }

    record Unmappable(Thread worker) {}

    record Outer(List<Unmappable> inner) {}

    record Misplaced(@Size(max = 3) int n) {}

    record OnOptional(@NotBlank Optional<String> s) {}

    record Ignored(@BsonIgnore @NotNull String s) {}

    static Stream<Arguments> whatCannotBeHonouredNamesTheFieldAndTheFix() {
        return Stream.of(
                Arguments.of(Outer.class, "Outer.inner: Unmappable.worker: .*register a converter.*"),
                Arguments.of(Misplaced.class, "Misplaced.n: @Size checks.*remove it.*"),
                Arguments.of(OnOptional.class, "OnOptional.s: the provider cannot check @NotBlank: .*"),
                Arguments.of(Ignored.class, "Ignored.s: .*not stored.*"));
    }

    @ParameterizedTest
    @MethodSource
    void whatCannotBeHonouredNamesTheFieldAndTheFix(Class<?> type, String message) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> ClassSchema.builder(type).build())
                .withMessageMatching(message);
    }
}
