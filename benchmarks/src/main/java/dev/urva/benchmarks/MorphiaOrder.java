package dev.urva.benchmarks;

import dev.morphia.Datastore;
import dev.morphia.annotations.Entity;
import dev.morphia.annotations.Id;
import dev.morphia.query.Query;
import dev.morphia.query.filters.Filters;
import dev.urva.annotation.CollectionName;
import dev.urva.internal.codec.PlanCodec;
import dev.urva.internal.plan.Plan;
import dev.urva.schema.ClassSchema;
import jakarta.validation.Valid;
import jakarta.validation.constraints.Max;
import jakarta.validation.constraints.Min;
import jakarta.validation.constraints.NotNull;
import jakarta.validation.constraints.Pattern;
import jakarta.validation.constraints.Size;
import java.time.Instant;
import java.util.List;
import org.bson.codecs.Codec;
import org.bson.types.ObjectId;
import org.jspecify.annotations.Nullable;

/** The workload as mutable classes, since Morphia cannot read nested records. */
@Entity(value = "orders", useDiscriminator = false)
@CollectionName("orders")
@SuppressWarnings("NullAway.Init")
final class MorphiaOrder {
    @Id
    @Nullable
    ObjectId id;

    @NotNull
    @Size(max = 120)
    String email;

    @NotNull
    Order.Status status;

    @Min(0)
    long totalCents;

    @NotNull
    Instant createdAt;

    @NotNull
    @Valid
    Address address;

    List<@Valid Line> lines;

    @Size(max = 10)
    List<@Size(max = 20) String> tags;

    @Entity(useDiscriminator = false)
    static final class Address {
        @Size(min = 1, max = 80)
        String street;

        @Size(min = 1, max = 80)
        String city;

        @Pattern(regexp = "\\d{5}")
        String zip;
    }

    @Entity(useDiscriminator = false)
    static final class Line {
        @Size(min = 3, max = 20)
        String sku;

        @Min(1)
        @Max(999)
        int qty;

        @Min(0)
        long priceCents;
    }

    private static final Codec<MorphiaOrder> CODEC = new PlanCodec<>(
            ((Plan.Source) ClassSchema.builder(MorphiaOrder.class).build().schema()).plan(),
            MorphiaOrder.class,
            "orders");

    /** The copies are made through BSON, outside the timed calls. */
    static Query<MorphiaOrder> query(Datastore morphia, Order order) {
        return morphia.find(MorphiaOrder.class).filter(Filters.eq("_id", order.id()));
    }

    static MorphiaOrder of(Order order) {
        return HandCodec.toRaw(new HandCodec(), order).decode(CODEC);
    }

    Order toOrder() {
        return HandCodec.toRaw(CODEC, this).decode(new HandCodec());
    }
}
