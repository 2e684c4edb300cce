package dev.urva.mongo.internal.query;

import dev.urva.internal.plan.MapNode;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.Nodes;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.plan.ScalarNode;
import dev.urva.internal.scalar.Basic;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.scalar.JavaScalars;
import dev.urva.internal.scalar.ScalarProvider;
import dev.urva.internal.scalar.ScalarType;
import dev.urva.schema.ClassSchema;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.bson.BsonBinary;
import org.bson.BsonValue;
import org.bson.UuidRepresentation;
import org.bson.codecs.configuration.CodecConfigurationException;
import org.bson.codecs.configuration.CodecRegistry;
import org.jspecify.annotations.Nullable;

/**
 * What an ODM says of all its classes.
 *
 * @param steps each applies one setting
 * @param converted the types that have a converter or codec
 */
public record ClassSettings(List<Consumer<ClassSchema.Builder<?>>> steps, Map<Class<?>, ScalarType> converted) {

    private static final UUID SAMPLE = new UUID(0x0102030405060708L, 0x090A0B0C0D0E0F10L);

    public <T> ClassSchema.Builder<T> start(ClassSchema.Builder<T> builder) {
        steps.forEach(step -> step.accept(builder));
        return builder;
    }

    /** Throws if a schema that was built without these would store a type otherwise than the ODM's other models. */
    public void requireApplied(Plan plan) {
        for (Node node : Nodes.reachable(plan.root())) {
            boolean hasOwnForm = node instanceof ScalarNode scalar
                    && !scalar.type().equals(JavaScalars.of(node.valueType()))
                    && !scalar.type().equals(ScalarProvider.find(node.valueType()));
            if (node != plan.root() && converted.containsKey(node.valueType()) && !hasOwnForm) {
                throw new IllegalArgumentException(
                        "This Odm has a converter for " + node.valueType().getSimpleName() + ", but the schema of "
                                + plan.valueType().getSimpleName() + " was built without it; start from odm.schema("
                                + plan.valueType().getSimpleName() + ".class)");
            }
        }
    }

    /** Returns how a registry stores UUIDs, or null if that is not in a legacy form. */
    public static @Nullable UuidRepresentation legacyUuidsOf(CodecRegistry registry) {
        try {
            BsonValue stored = Bsons.encode(registry.get(UUID.class), SAMPLE);
            return Stream.of(
                            UuidRepresentation.JAVA_LEGACY,
                            UuidRepresentation.C_SHARP_LEGACY,
                            UuidRepresentation.PYTHON_LEGACY)
                    .filter(form -> new BsonBinary(SAMPLE, form).equals(stored))
                    .findFirst()
                    .orElse(null);
        } catch (CodecConfigurationException unspecified) {
            return null;
        }
    }

    /**
     * Throws if a model has a UUID path whose form nobody has chosen, while its client has a legacy one. That stores other bytes than a
     * model, and the server takes them for other values.
     */
    public void requireUuidForm(String model, Plan plan, CodecRegistry client) {
        UuidRepresentation form = legacyUuidsOf(client);
        ScalarType chosen = converted.get(UUID.class);
        if (form == null || (chosen != null && chosen.toBson(SAMPLE).equals(new BsonBinary(SAMPLE)))) {
            return;
        }
        Nodes.forEachPath(plan, (path, node) -> {
            Collection<Node> held = node instanceof MapNode ? Nodes.reachable(node) : List.of(node);
            if (held.stream()
                    .anyMatch(each ->
                            each instanceof ScalarNode scalar && scalar.type().stored() == Basic.UUID)) {
                throw new IllegalArgumentException("Model `" + model + "` would store the UUIDs of path `" + path
                        + "` as binary subtype 4, but its client has the uuidRepresentation " + form
                        + ". Say which form is stored: Odm.Builder.codec(new UuidCodec(UuidRepresentation.STANDARD)), or for classes also "
                        + form);
            }
        });
    }
}
