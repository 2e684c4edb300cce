package dev.urva.integration.support;

import static dev.urva.schema.Types.array;
import static dev.urva.schema.Types.int32;
import static dev.urva.schema.Types.int64;
import static dev.urva.schema.Types.string;
import static dev.urva.schema.Types.subdocument;

import dev.urva.annotation.DefaultValue;
import dev.urva.annotation.FormerNames;
import dev.urva.schema.Schema;
import jakarta.validation.constraints.Min;
import jakarta.validation.constraints.NotBlank;
import java.util.List;

/** A shape whose class has changed: it has former names, a former constant, a wider type and a new default. */
public final class Items {
    public enum State {
        @FormerNames("DONE")
        CLOSED,
        OPEN
    }

    public record Part(
            @FormerNames("code") String sku,
            @Min(0) @FormerNames("n") Integer qty) {}

    public record Item(
            int id,
            @Min(0) @FormerNames({"qty", "amount"}) Integer stock,
            State state,
            @FormerNames("pieces") List<Part> parts,
            Long size,
            @NotBlank @DefaultValue("none") String name) {}

    static class MutablePart {
        @FormerNames("code")
        String sku;

        @Min(0)
        @FormerNames("n")
        Integer qty;
    }

    static class MutableItem {
        int id;

        @Min(0)
        @FormerNames({"qty", "amount"})
        Integer stock;

        State state;

        @FormerNames("pieces")
        List<MutablePart> parts;

        Long size;

        @NotBlank
        @DefaultValue("none")
        String name;
    }

    public static final Shape SHAPE = Shape.of(
            Item.class,
            MutableItem.class,
            () -> Schema.builder()
                    .withoutVersionKey()
                    .path("_id", int32())
                    .path("stock", int32().min(0).formerNames("qty", "amount"))
                    .path("state", string().oneOf("CLOSED", "OPEN").formerValue("DONE", "CLOSED"))
                    .path(
                            "parts",
                            array(subdocument(Schema.builder()
                                            .withoutId()
                                            .path("sku", string().formerNames("code"))
                                            .path("qty", int32().min(0).formerNames("n"))
                                            .build()))
                                    .noDefault()
                                    .formerNames("pieces"))
                    .path("size", int64())
                    .path("name", string().required().defaultValue("none")));

    private Items() {}
}
