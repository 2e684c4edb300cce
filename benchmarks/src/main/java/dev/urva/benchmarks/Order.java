package dev.urva.benchmarks;

import static dev.urva.schema.Types.array;
import static dev.urva.schema.Types.date;
import static dev.urva.schema.Types.int32;
import static dev.urva.schema.Types.int64;
import static dev.urva.schema.Types.string;
import static dev.urva.schema.Types.subdocument;

import dev.urva.schema.Schema;
import jakarta.validation.Valid;
import jakarta.validation.constraints.Max;
import jakarta.validation.constraints.Min;
import jakarta.validation.constraints.NotNull;
import jakarta.validation.constraints.Pattern;
import jakarta.validation.constraints.Size;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.bson.codecs.DocumentCodec;
import org.bson.codecs.pojo.annotations.BsonId;
import org.bson.types.ObjectId;
import org.jspecify.annotations.Nullable;

/** The workload. Every contender but Morphia maps these same records. */
public record Order(
        @BsonId @Nullable ObjectId id,
        @NotNull @Size(max = 120) String email,
        @NotNull Status status,
        @Min(0) long totalCents,
        @NotNull Instant createdAt,
        @NotNull @Valid Address address,
        List<@Valid Line> lines,
        @Size(max = 10) List<@Size(max = 20) String> tags) {
    static final int VARIETY = 64;

    public enum Status {
        NEW,
        PAID,
        SHIPPED,
        CANCELLED
    }

    public record Address(
            @Size(min = 1, max = 80) String street,
            @Size(min = 1, max = 80) String city,
            @Pattern(regexp = "\\d{5}") String zip) {}

    public record Line(
            @Size(min = 3, max = 20) String sku,
            @Min(1) @Max(999) int qty,
            @Min(0) long priceCents) {}

    static Order sample(int n) {
        List<Line> lines = new ArrayList<>();
        for (int i = 0; i < 5; i++) {
            lines.add(new Line("SKU-" + (n * 5 + i), 1 + (n * 37 + i) % 999, 199 + n * 100L + i));
        }
        return new Order(
                new ObjectId(),
                "customer" + n + "@example.org",
                Status.values()[n % 4],
                1000L + n * 517L,
                Instant.ofEpochMilli(1_700_000_000_000L + n),
                new Address(n + " Market Street", "City " + n, String.valueOf(10_000 + n * 131)),
                lines,
                new ArrayList<>(List.of("web", "gift", "tag-" + n)));
    }

    static List<Order> samples() {
        return IntStream.range(0, VARIETY).mapToObj(Order::sample).toList();
    }

    Order withId(@Nullable ObjectId other) {
        return new Order(other, email, status, totalCents, createdAt, address, lines, tags);
    }

    Order withTotal(long other) {
        return new Order(id, email, status, other, createdAt, address, lines, tags);
    }

    Order withLines(List<Line> other) {
        return new Order(id, email, status, totalCents, createdAt, address, other, tags);
    }

    Order withTwoFaults() {
        return new Order(
                id, email, status, -1, createdAt, new Address(address.street(), address.city(), "1234x"), lines, tags);
    }

    /** The same rules, for {@code Doc}. */
    static Schema schema() {
        Schema address = Schema.builder()
                .withoutId()
                .withoutVersionKey()
                .path("street", string().minLength(1).maxLength(80))
                .path("city", string().minLength(1).maxLength(80))
                .path("zip", string().match("^\\d{5}$"))
                .build();
        Schema line = Schema.builder()
                .withoutId()
                .withoutVersionKey()
                .path("sku", string().minLength(3).maxLength(20))
                .path("qty", int32().min(1).max(999))
                .path("priceCents", int64().min(0))
                .build();
        return Schema.builder()
                .withoutVersionKey()
                .path("email", string().required().maxLength(120))
                .path("status", string().required().oneOf("NEW", "PAID", "SHIPPED", "CANCELLED"))
                .path("totalCents", int64().min(0))
                .path("createdAt", date().required())
                .path("address", subdocument(address).required())
                .path("lines", array(subdocument(line)))
                .path("tags", array(string().maxLength(20)).maxSize(10))
                .build();
    }

    Map<String, Object> toInput() {
        return HandCodec.toRaw(new HandCodec(), this).decode(new DocumentCodec());
    }
}
