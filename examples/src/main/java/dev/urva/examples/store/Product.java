package dev.urva.examples.store;

import jakarta.validation.constraints.Min;
import jakarta.validation.constraints.NotBlank;
import java.time.Instant;
import org.jspecify.annotations.Nullable;
import org.springframework.data.annotation.Id;
import org.springframework.data.annotation.LastModifiedDate;
import org.springframework.data.annotation.Version;
import org.springframework.data.mongodb.core.index.Indexed;
import org.springframework.data.mongodb.core.mapping.Document;

/** An entity as it is written for Spring Data. Its constraints hold for every write. */
@Document("products")
record Product(
        @Id @Nullable String id,
        @Indexed(unique = true) @NotBlank String sku,
        @NotBlank String name,
        @Min(0) int stock,
        @Version @Nullable Long version,
        @LastModifiedDate @Nullable Instant changed) {}
