package dev.urva.integration.support;

import static dev.urva.schema.Types.int32;
import static dev.urva.schema.Types.string;

import dev.urva.annotation.Sensitive;
import dev.urva.annotation.Unique;
import dev.urva.annotation.Version;
import dev.urva.mongo.Model;
import dev.urva.mongo.Odm;
import jakarta.validation.constraints.Min;
import org.bson.codecs.pojo.annotations.BsonProperty;

/** A versioned shape with a bound, a unique secret and a key to shard by, for the contracts on deployments. */
public final class Stocks {
    record Stock(
            Integer id,
            String region,
            @Min(0) Integer n,
            @Sensitive @Unique(sparse = true) String code,
            @Version @BsonProperty("__v") Integer version) {}

    static class MutableStock {
        Integer id;
        String region;

        @Min(0)
        Integer n;

        @Sensitive
        @Unique(sparse = true)
        String code;

        @Version
        @BsonProperty("__v")
        Integer version;
    }

    public static final Shape SHAPE = Shape.of(
            Stock.class,
            MutableStock.class,
            () -> DatabaseTest.numbered()
                    .path("region", string())
                    .path("n", int32().min(0))
                    .path("code", string().sensitive().unique().sparse())
                    .optimisticConcurrency());

    private Stocks() {}

    /** A model of the collection {@code things}. */
    public static Model<Object> model(Odm odm, Kind kind) {
        return SHAPE.model(odm, kind, "Thing");
    }
}
