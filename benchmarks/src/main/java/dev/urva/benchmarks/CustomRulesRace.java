package dev.urva.benchmarks;

import dev.urva.schema.ClassSchema;
import jakarta.validation.Constraint;
import jakarta.validation.ConstraintValidator;
import jakarta.validation.ConstraintValidatorContext;
import jakarta.validation.Payload;
import jakarta.validation.Valid;
import jakarta.validation.constraints.Min;
import jakarta.validation.constraints.NotBlank;
import jakarta.validation.constraints.NotNull;
import jakarta.validation.constraints.Size;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Validation of a record with a custom constraint, nested records and a map, by turns in one JVM. */
public final class CustomRulesRace {
    @Retention(RetentionPolicy.RUNTIME)
    @Constraint(validatedBy = SkuValidator.class)
    public @interface Sku {
        String message() default "is no SKU";

        Class<?>[] groups() default {};

        Class<? extends Payload>[] payload() default {};
    }

    public static final class SkuValidator implements ConstraintValidator<Sku, String> {
        @Override
        public boolean isValid(@Nullable String value, ConstraintValidatorContext context) {
            return value == null || value.startsWith("SKU-");
        }
    }

    public record Part(@Sku String sku, @Min(1) int qty) {}

    public record Kit(
            @NotBlank String name,
            @Sku String sku,
            @NotNull @Valid Order.Address maker,
            List<@Valid Part> parts,
            Map<@Size(max = 10) String, @NotNull @Min(0) Integer> stock) {}

    private final ClassSchema<Kit> schema = ClassSchema.builder(Kit.class).build();
    private final List<Kit> kits =
            IntStream.range(0, Order.VARIETY).mapToObj(n -> kit(n, "SKU-" + n)).toList();
    private int next;

    private CustomRulesRace() {}

    private static Kit kit(int n, String sku) {
        Order order = Order.sample(n);
        List<Part> parts = new ArrayList<>(order.lines().stream()
                .map(line -> new Part(line.sku(), line.qty()))
                .toList());
        return new Kit(
                "Kit " + n,
                sku,
                order.address(),
                parts,
                new LinkedHashMap<>(Map.of("north", n, "south", 2 * n, "west", 7)));
    }

    static void run(int rounds, Consumer<String> out) {
        CustomRulesRace work = new CustomRulesRace();
        for (Kit kit : List.of(work.next(), kit(0, "none"))) {
            Peers.requireAgreement(
                    Peers.HIBERNATE.validate(kit).size(),
                    work.schema.validateSync(kit).errors().size());
        }
        Runnable urva = FaultRace.turn(() -> work.schema.validateSync(work.next()));
        Runnable hibernate = FaultRace.turn(() -> Peers.HIBERNATE.validate(work.next()));
        out.accept(new Race("validate " + FaultRace.CALLS_PER_TURN + " kits with custom rules and a map")
                .enter("record", round -> urva)
                .enter("Hibernate Validator", round -> hibernate)
                .run(rounds));
    }

    private Kit next() {
        return kits.get(next++ & (Order.VARIETY - 1));
    }
}
