package dev.urva.schema.jakarta;

import static java.lang.annotation.RetentionPolicy.RUNTIME;

import dev.urva.annotation.NotForUrva;
import dev.urva.schema.jakarta.TestConstraints.Brief;
import dev.urva.schema.jakarta.TestConstraints.Code;
import dev.urva.schema.jakarta.TestConstraints.Even;
import dev.urva.schema.jakarta.TestConstraints.EvenCode;
import dev.urva.schema.jakarta.TestConstraints.Extreme;
import dev.urva.schema.jakarta.TestConstraints.Limited;
import dev.urva.schema.jakarta.TestConstraints.Ordered;
import dev.urva.schema.jakarta.TestConstraints.Range;
import jakarta.validation.GroupSequence;
import jakarta.validation.Valid;
import jakarta.validation.constraints.AssertFalse;
import jakarta.validation.constraints.AssertTrue;
import jakarta.validation.constraints.Email;
import jakarta.validation.constraints.Max;
import jakarta.validation.constraints.Min;
import jakarta.validation.constraints.NotBlank;
import jakarta.validation.constraints.NotEmpty;
import jakarta.validation.constraints.NotNull;
import jakarta.validation.constraints.Null;
import jakarta.validation.constraints.Pattern;
import jakarta.validation.constraints.Size;
import jakarta.validation.groups.ConvertGroup;
import jakarta.validation.groups.Default;
import jakarta.validation.valueextraction.Unwrapping;
import java.lang.annotation.Retention;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import org.bson.codecs.pojo.annotations.BsonIgnore;
import org.hibernate.validator.constraints.Length;
import org.hibernate.validator.group.GroupSequenceProvider;
import org.hibernate.validator.spi.group.DefaultGroupSequenceProvider;

/** Ways to declare constraints, by chapter of the specification. Each class with a mark is one case. */
@SuppressWarnings({"unused", "ArrayRecordComponent", "MissingOverride", "NullableWildcard"
}) // Only validation reads them.
final class Declarations {
    /** What Urva does with a class where there is no provider. Where there is one, it agrees. */
    enum Alone {
        AGREES,
        IS_REFUSED,
        /** The JVM hides the annotations of a library that is absent. */
        IS_BLIND
    }

    @Retention(RUNTIME)
    @interface Case {
        Alone value() default Alone.AGREES;

        /** Whether errors outside a sequence hold back its later steps, which the manual lists as a difference. */
        boolean waits() default false;

        /** Whether Urva holds to a declaration that the provider ignores, which the manual lists too. */
        boolean isStricter() default false;
    }

    interface Basic {}

    interface Extra {}

    interface Both extends Default, Extra {}

    @GroupSequence({Basic.class, Default.class, Extra.class})
    interface InOrder {}

    private Declarations() {}

    record Part(
            @Min(1) int qty,
            @NotNull(groups = Basic.class) String name,
            @Max(value = 1, groups = Extra.class) int size) {}

    /** Is stored through a converter. */
    record Amount(
            @Min(0) int cents,
            @Max(value = 1, groups = Extra.class) int scale) {}

    // Definition and composition.

    @Case
    record ValidatorByType(
            @Even int number, @Even String text, @Even String[] array) {}

    @Case
    record ValidatorByTypeArgument(
            @Even List<String> texts,
            @Even List<Integer> numbers,
            @Even List<Long> others) {}

    @Case
    record Composed(
            @Code String two,
            @Code(length = 3, groups = Extra.class) String three,
            List<@Code String> all) {}

    @Case
    record ComposedAsOne(@EvenCode String code) {}

    @Case
    record Repeated(
            @Pattern(regexp = "a.*") @Pattern(regexp = ".*c", groups = Extra.class)
            String text) {}

    @Case(Alone.IS_BLIND)
    record ComposedWithOr(@Extreme int n, @Max(2) int other) {}

    @Case(Alone.IS_BLIND)
    record ProvidersOwn(@Length(max = 1) String text, List<@Length(min = 2) String> all) {}

    @Case(Alone.IS_REFUSED)
    record ProvidersContext(
            @NotNull @Brief String text, @Size(max = 1) List<@NotNull @Brief String> all) {}

    @Case(Alone.IS_REFUSED)
    record ProvidersInterface(
            @Limited(1) @Even Integer n,
            @Limited(value = 0, groups = Extra.class) int extra) {}

    @Case(Alone.IS_REFUSED)
    @Brief
    record ProvidersContextOnClass(@Min(0) int low, int high) implements Range {}

    @Case
    @Ordered
    record OnClass(int low, int high) implements Range {}

    // Inheritance.

    static class Base {
        @Min(0)
        int count;

        String name;

        @NotNull
        public String getName() {
            return name;
        }
    }

    interface Named {
        @Size(min = 2)
        String getName();
    }

    @Case
    static class Inherits extends Base implements Named {
        @Max(1)
        int own;
    }

    @Case
    static class OverridesGetter extends Base implements Named {
        @Override
        @Size(max = 3)
        public String getName() {
            return name == null ? "" : name + name;
        }
    }

    @Ordered
    interface OrderedRange extends Range {}

    @Case
    record InheritsFromInterface(int low, int high) implements OrderedRange {}

    interface Holds<T> {
        @NotNull
        T getContent();
    }

    @Case
    static class GenericGetter implements Holds<String> {
        String content;

        @Override
        public String getContent() {
            return content;
        }
    }

    interface Checked {
        int low();

        @AssertTrue
        default boolean isLow() {
            return low() < 2;
        }
    }

    @Case
    record DefaultMethod(int low) implements Checked {}

    @Case
    static class Statics {
        @NotNull
        static String none;

        @Min(0)
        int n;

        @NotNull
        static String getNothing() {
            return null;
        }
    }

    // Getters.

    @Case
    static class OptionalGetter {
        String mail;

        Optional<@Email String> getMail() {
            return Optional.ofNullable(mail);
        }
    }

    @Case
    static class GetterBesideField {
        Boolean given;
        String text;

        @AssertTrue
        boolean isGiven() {
            return text != null;
        }
    }

    @Case
    static class FieldAndGetter {
        @NotNull
        String text;

        @Size(min = 2)
        private String getText() {
            return text == null ? "" : text.strip();
        }
    }

    @Case
    static class GetterOfIgnoredField {
        @BsonIgnore
        int total;

        int n;

        @Max(2)
        int getTotal() {
            return n * 2;
        }
    }

    @Case
    static class GetterNames {
        int n;

        @Min(1)
        int getURL() {
            return n;
        }

        @AssertFalse
        boolean hasMany() {
            return n > 1;
        }
    }

    @Case
    static class NoGetters {
        @Min(0)
        int n;

        @NotNull
        String describe() {
            throw new AssertionError("called");
        }

        @AssertTrue
        boolean valid() {
            throw new AssertionError("called");
        }

        @NotNull
        String getBy(int key) {
            throw new AssertionError("called");
        }
    }

    @Case
    record ElementsOfGetters(String a, String b, int n) {
        List<@NotBlank String> getBoth() {
            return Arrays.asList(a, b);
        }

        Map<@Size(max = 1) String, List<@Min(1) Integer>> getNested() {
            return Map.of(String.valueOf(a).strip() + "k", List.of(n, 1));
        }
    }

    @Case
    record CascadingGetters(int n, String name) {
        @Valid
        Part getPart() {
            return new Part(n, name, n);
        }

        List<@Valid Part> getParts() {
            return List.of(getPart());
        }

        @Valid
        Part[] getArray() {
            return new Part[] {null, getPart()};
        }

        @Valid
        Object getAny() {
            return getPart();
        }

        Part getUnmarked() {
            return getPart();
        }

        @Valid
        CascadingGetters getSelf() {
            return this;
        }
    }

    @Case
    @SuppressWarnings("rawtypes") // They are the subject.
    record RawContainers(int n, String name) {
        @Valid
        List getList() {
            return List.of(new Part(n, name, n));
        }

        @Valid
        Map getMap() {
            return Map.of("k", new Part(n, name, n));
        }
    }

    @Case
    record ObjectsAsKeys(int n) {
        Map<Amount, @Min(0) Integer> getValues() {
            return Map.of(new Amount(1, 1), n);
        }

        Map<@Valid Amount, String> getKeys() {
            return Map.of(new Amount(n, n), "a");
        }
    }

    @Case
    static class WrappingGetter {
        List<String> tags;

        @NotEmpty
        List<@NotBlank String> getTags() {
            return tags == null ? null : Collections.unmodifiableList(tags);
        }
    }

    @Case
    record UnconstrainedGetter(
            @AssertTrue(groups = Extra.class) boolean active,
            @Min(0) int n) {
        boolean isActive() {
            return !active;
        }
    }

    @Case(Alone.IS_REFUSED)
    record ProvidedGetter(String text) {
        @NotNull
        @Brief
        String getTrimmed() {
            return text == null ? null : text.strip();
        }
    }

    // Containers and value extraction.

    @Case
    record Nested(
            List<@NotNull List<@Min(1) Integer>> rows, Map<@Size(min = 2) String, @NotEmpty List<@Valid Part>> parts) {}

    @Case
    record Wildcards(
            List<@NotNull @Valid ? extends Part> parts,
            @Size(min = 1) String[] texts) {}

    @Case
    record Optionals(Optional<@NotNull @Min(1) Integer> n, Optional<@Valid Part> part) {}

    @Case(Alone.IS_REFUSED)
    record OnOptional(
            @NotNull Optional<String> text,
            @Null(groups = Basic.class) Optional<String> none) {}

    @Case(Alone.IS_REFUSED)
    record Unwrapped(
            @Min(value = 1, payload = Unwrapping.Unwrap.class)
            List<Integer> all,

            @NotNull(payload = Unwrapping.Unwrap.class) Optional<String> text) {}

    @Case
    record NotUnwrapped(
            @NotNull(payload = Unwrapping.Skip.class) List<Integer> all) {}

    @Case(Alone.IS_REFUSED)
    record UnwrappedByDefault(Integer n) {
        @NotNull
        @Min(1)
        OptionalInt getMaybe() {
            return n == null ? OptionalInt.empty() : OptionalInt.of(n);
        }
    }

    @Case
    record OtherText(String text) {
        @Size(min = 2)
        @NotBlank
        @Pattern(regexp = "[^c]*")
        StringBuilder getBuilt() {
            return new StringBuilder(String.valueOf(text));
        }
    }

    @Case
    record Converted(
            @Valid Amount amount,
            List<@Valid Amount> amounts,
            @Valid @ConvertGroup(to = Extra.class) Amount extra) {}

    @SuppressWarnings("serial")
    static final class Bag<T> extends ArrayList<T> {}

    @Case
    record OwnContainer(int n, String name) {
        Bag<@NotNull @Valid Part> getBag() {
            Bag<Part> bag = new Bag<>();
            bag.add(n > 2 ? null : new Part(n, name, n));
            return bag;
        }
    }

    @Case
    static class LeftToOthers {
        @BsonIgnore
        @NotForUrva(Null.class)
        @Null(groups = Unasked.class)
        String form;

        @Min(0)
        int n;
    }

    interface Unasked {}

    // Groups, sequences and conversion.

    @Case
    record Grouped(
            @NotNull(groups = {Basic.class, Extra.class}) String text,
            @Min(value = 1, groups = Both.class) int n,
            @Valid Part part) {}

    @Case(waits = true)
    @GroupSequence({Basic.class, OwnSequence.class, Extra.class})
    static class OwnSequence {
        @Min(value = 0, groups = Basic.class)
        int first;

        @Min(0)
        int second;

        @Min(value = 1, groups = Extra.class)
        int third;
    }

    @Case(waits = true)
    static class InheritsSequence extends OwnSequence {
        @Min(value = 1, groups = Extra.class)
        int added;
    }

    @Case(Alone.IS_REFUSED)
    @GroupSequence({ProvidedInSequence.class, Extra.class})
    record ProvidedInSequence(
            @Min(0) int n, @Brief(groups = Extra.class) String text) {}

    @Case
    record Converts(
            @Valid @ConvertGroup(to = Basic.class) Part one,
            List<@Valid @ConvertGroup(from = Extra.class, to = Default.class) Part> all) {}

    @Case
    record ConvertsContainers(
            @Valid @ConvertGroup(to = Extra.class) @ConvertGroup(from = Basic.class, to = Default.class)
            List<@NotNull Part> all,

            Optional<@Valid @ConvertGroup(to = Basic.class) Part> one) {}

    @Case(waits = true)
    record ConvertsToSequence(
            @Valid @ConvertGroup(to = InOrder.class) Part part) {}

    @Case
    static class ConvertsOnGetter {
        Part part;

        @Valid
        @ConvertGroup(to = Extra.class)
        Part getPart() {
            return part;
        }
    }

    @Case
    record Recursive(
            @Min(0) int n,
            @Max(value = 1, groups = Extra.class) int m,
            @Valid @ConvertGroup(to = Extra.class) Recursive next) {}

    @Case(Alone.IS_BLIND)
    @GroupSequenceProvider(ByFlag.class)
    record DynamicSequence(
            boolean strict,
            @Min(0) int n,
            @NotNull(groups = Extra.class) String text) {}

    public static final class ByFlag implements DefaultGroupSequenceProvider<DynamicSequence> {
        @Override
        public List<Class<?>> getValidationGroups(Class<?> type, DynamicSequence value) {
            return value != null && value.strict ? List.of(type, Extra.class) : List.of(type);
        }
    }

    // Differences.

    @Case(isStricter = true)
    record WithoutValid(Part part, Amount unmarked) {}

    @Case(isStricter = true)
    record BoxedIs(int n) {
        @AssertTrue
        Boolean isSmall() {
            return n < 2;
        }
    }

    @Case(isStricter = true)
    static class Accessor {
        int n;

        @Min(0)
        int n() {
            return n;
        }

        List<String> tags;

        List<@NotBlank String> tags() {
            throw new AssertionError("called");
        }
    }

    @Case(isStricter = true)
    static class OnParameter {
        int n;

        void setN(@Min(0) int given) {
            n = given;
        }
    }

    @Case(isStricter = true)
    record OnArrayType(String @Size(max = 1) [] texts) {}

    // Messages.

    @Case
    record Messages(
            @Size(min = 2, message = "${validatedValue} is under {min}, \\{min\\} {no.such.key}")
            String text,

            @Min(value = 1, message = "{jakarta.validation.constraints.Max.message}!")
            int n) {}

    @Case(Alone.IS_REFUSED)
    record Expressions(
            @Min(value = 1, message = "${formatter.format('%03d', validatedValue)} is under ${value + 1}")
            int n) {}
}
