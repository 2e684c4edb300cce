package dev.urva.mongo.internal.query;

import dev.urva.internal.cast.Caster;
import dev.urva.internal.cast.Normalizer;
import dev.urva.internal.plan.ArrayNode;
import dev.urva.internal.plan.Limits;
import dev.urva.internal.plan.MapNode;
import dev.urva.internal.plan.Miscast;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.Nodes;
import dev.urva.internal.plan.ObjectNode;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.validate.Validation;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.regex.Pattern;
import org.bson.BsonDocument;
import org.bson.BsonReader;
import org.bson.BsonSymbol;
import org.bson.BsonValue;
import org.bson.BsonWriter;
import org.bson.codecs.Codec;
import org.bson.codecs.DecoderContext;
import org.bson.codecs.EncoderContext;
import org.bson.codecs.configuration.CodecProvider;
import org.bson.codecs.configuration.CodecRegistries;
import org.bson.codecs.configuration.CodecRegistry;
import org.bson.conversions.Bson;
import org.jspecify.annotations.Nullable;

/**
 * Refuses an update that would lose the zone of a time. A time is rendered as a date before its path is known, so the update is
 * rendered once more, with a placeholder for each Java value.
 */
public final class UpdateZones implements CodecProvider {
    private static final Set<String> STORING = Set.of(
            "$set", "$setOnInsert", "$min", "$max", "$push", "$addToSet", "$addFields", "$replaceWith", "$and", "$eq");

    private static final Pattern PLACEHOLDER = Pattern.compile("#\\d+");

    private final Plan plan;
    private final List<Object> values = new ArrayList<>();

    private UpdateZones(Plan plan) {
        this.plan = plan;
    }

    /** {@code update} holds operators, or is a stage of a pipeline or the filter of an upsert. */
    public static void requireKept(ModelCodecs codecs, Bson update) {
        if (codecs.plan.summary().refusesZones) {
            UpdateZones zones = new UpdateZones(codecs.plan);
            update.toBsonDocument(BsonDocument.class, CodecRegistries.fromProviders(zones, codecs))
                    .forEach((key, operand) -> {
                        if (STORING.contains(key) || !key.startsWith("$")) {
                            zones.member(codecs.plan.root(), "", key, operand, 0);
                        }
                    });
        }
    }

    private void check(Node node, String path, @Nullable Object given, int level) {
        Limits.checkDepth(level / 2);
        if (given instanceof BsonSymbol placeholder
                && PLACEHOLDER.matcher(placeholder.getSymbol()).matches()) {
            check(
                    node,
                    path,
                    values.get(Integer.parseInt(placeholder.getSymbol().substring(1))),
                    level);
        } else if (given instanceof Optional<?> optional) {
            check(node, path, optional.orElse(null), level);
        } else if (given instanceof Map<?, ?> fields) {
            fields.forEach((key, value) -> member(node, path, MapNode.keyText(key), value, level + 1));
        } else if (given != null && ArrayNode.isSequence(given)) {
            ArrayNode.elements(given).forEach(element -> check(node, path, element, level + 1));
        } else if (node.pastArrays() instanceof ObjectNode object
                && given != null
                && object.valueType().isInstance(given)) {
            Plan own = object.plan().planOf(given);
            for (int slot = 0; slot < own.nodes.length; slot++) {
                check(own.nodes[slot], Paths.join(path, own.names[slot]), own.valueAt(given, slot), level + 1);
            }
        } else if (node.pastArrays().declared.refusesZone) {
            Node single = node.pastArrays();
            Miscast lost = Normalizer.lostZone(single, Caster.cast(single, given, 1));
            if (lost != null) {
                Validation.castErrors(path, single, lost, plan.resolve(path).sensitive())
                        .throwIfInvalid();
            }
        }
    }

    /** A key is an operator or a modifier, which leads no deeper, or a dotted path. */
    private void member(Node holder, String parent, String key, @Nullable Object value, int level) {
        int dot = key.indexOf('.');
        String name = dot < 0 ? key : key.substring(0, dot);
        BiConsumer<Node, String> next = (node, path) -> {
            if (dot < 0) {
                check(node, path, value, level);
            } else {
                Limits.checkDepth(level / 2);
                member(node, path, key.substring(dot + 1), value, level + 1);
            }
        };
        if (holder instanceof ArrayNode array && (Paths.isPositional(name) || Paths.index(name) >= 0)) {
            next.accept(array.element(), Paths.join(parent, name));
        } else if (name.startsWith("$")) {
            if (STORING.contains(name) || name.equals("$each") || name.equals("$literal")) {
                next.accept(holder, parent);
            }
        } else if (holder.pastArrays() instanceof MapNode map) {
            next.accept(map.entry(), Paths.join(parent, name));
        } else {
            Nodes.plansOf(holder.pastArrays()).forEach(own -> {
                int slot = own.slotOfInput(name);
                if (slot >= 0) {
                    next.accept(own.nodes[slot], Paths.join(parent, own.names[slot]));
                }
            });
        }
    }

    @Override
    public <T> @Nullable Codec<T> get(Class<T> type, CodecRegistry registry) {
        if (Bson.class.isAssignableFrom(type) || BsonValue.class.isAssignableFrom(type)) {
            return null;
        }
        return new Codec<>() {
            @Override
            public Class<T> getEncoderClass() {
                return type;
            }

            @Override
            public void encode(BsonWriter writer, T value, EncoderContext context) {
                writer.writeSymbol("#" + values.size());
                values.add(value);
            }

            @Override
            public T decode(BsonReader reader, DecoderContext context) {
                throw new UnsupportedOperationException("An update is only rendered");
            }
        };
    }
}
