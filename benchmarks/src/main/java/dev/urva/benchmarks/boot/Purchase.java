package dev.urva.benchmarks.boot;

import jakarta.validation.Valid;
import jakarta.validation.constraints.Max;
import jakarta.validation.constraints.Min;
import jakarta.validation.constraints.NotBlank;
import jakarta.validation.constraints.NotNull;
import jakarta.validation.constraints.Pattern;
import jakarta.validation.constraints.Size;
import java.time.Instant;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.springframework.data.annotation.Id;
import org.springframework.data.annotation.Version;
import org.springframework.data.mongodb.core.index.Indexed;
import org.springframework.data.mongodb.core.mapping.Document;

/** The benchmarks' order, as it is written for Spring Data. */
@Document
public record Purchase(
        @Id @Nullable String id,
        @Indexed @NotNull @Size(max = 120) String email,
        @Min(0) long totalCents,
        @NotNull Instant placed,
        @NotNull @Valid Address address,
        List<@Valid Line> lines,
        @Size(max = 10) List<@Size(max = 20) String> tags,
        @Version @Nullable Long version) {
    public record Address(
            @NotBlank String street,
            @NotBlank String city,
            @Pattern(regexp = "\\d{5}") String zip) {}

    public record Line(
            @Size(min = 3, max = 20) String sku,
            @Min(1) @Max(999) int qty,
            @Min(0) long priceCents) {}

    public static Purchase sample(int n) {
        List<Line> lines = IntStream.range(0, 5)
                .mapToObj(i -> new Line("SKU-" + (n * 5 + i), 1 + i, 199L + n))
                .toList();
        return new Purchase(
                null,
                "customer" + n + "@example.org",
                1000L + n,
                Instant.ofEpochSecond(1_700_000_000L + n),
                new Address(n + " Market Street", "City " + n, String.valueOf(10_000 + n)),
                lines,
                List.of("web", "gift", "tag-" + n),
                null);
    }

    public Purchase dearer() {
        return new Purchase(id, email, totalCents + 1, placed, address, lines, tags, version);
    }
}
