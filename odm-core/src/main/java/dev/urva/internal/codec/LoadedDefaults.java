package dev.urva.internal.codec;

import dev.urva.internal.cast.Caster;
import dev.urva.internal.plan.ArrayNode;
import dev.urva.internal.plan.Declaration;
import dev.urva.internal.plan.Link;
import dev.urva.internal.plan.MapNode;
import dev.urva.internal.plan.Miscast;
import dev.urva.internal.plan.NoValue;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.ObjectNode;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.plan.Slots;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.bson.BsonArray;
import org.bson.BsonDateTime;
import org.bson.BsonDocument;
import org.bson.BsonInt64;
import org.bson.BsonValue;
import org.bson.types.ObjectId;
import org.jspecify.annotations.Nullable;

/**
 * Finds the constant that a load shows where nothing is stored. An initializer or a constructor cannot be asked for it, so a few objects
 * are made, whose other fields differ. A default that is not the same in all of them, or that is the time of day, is no constant.
 */
public final class LoadedDefaults {
    /** For each object that is made, what its other fields are tried with. The first has none but primitives. */
    private static final List<List<Object>> SAMPLES = List.of(
            List.of(),
            List.of(1, Instant.EPOCH, new ObjectId(new byte[12]), new UUID(0, 0), List.of(), Map.of()),
            List.of(1_000_000, false, Instant.ofEpochSecond(4_000_080_000L), List.of(), Map.of()));

    private static final int SAMPLE_DEPTH = 3;

    private static final long NEAR_MILLIS = Duration.ofDays(2).toMillis();

    private LoadedDefaults() {}

    /** Returns in stored form what a slot loads as when it is absent; null if that is nothing, or no constant. It must not be changed. */
    public static @Nullable BsonValue ofAbsent(Plan owner, int slot) {
        return known(owner, slot, NoValue.ABSENT);
    }

    /** The same for a slot that is stored as null. Only a constructor puts something in the place of that. */
    public static @Nullable BsonValue ofNull(Plan owner, int slot) {
        return owner.isTyped() && owner.spec.checksOnConstruction ? known(owner, slot, null) : null;
    }

    private static @Nullable BsonValue known(Plan owner, int slot, @Nullable Object stored) {
        int key = stored == null ? ~slot : slot;
        Optional<BsonValue> known = owner.loadedDefaults.get(key);
        if (known == null) {
            // This runs the user's code, so it holds no lock.
            List<Optional<BsonValue>> shown = IntStream.range(0, SAMPLES.size())
                    .mapToObj(sample -> shown(owner, slot, stored, sample))
                    .filter(value -> !(value instanceof Miscast))
                    .map(value -> inStoredForm(owner.nodes[slot], value))
                    .distinct()
                    .toList();
            known = shown.size() == 1 ? shown.get(0).filter(value -> !isNow(value)) : Optional.empty();
            owner.loadedDefaults.put(key, known);
        }
        return known.orElse(null);
    }

    private static @Nullable Object shown(Plan owner, int slot, @Nullable Object stored, int sample) {
        Node node = owner.nodes[slot];
        Declaration declared = node.declared;
        if (declared.generated || declared.scopedDefault != null || (stored == null && declared.primitive)) {
            return NoValue.ABSENT;
        }
        Object made = owner.isTyped() ? make(owner, slot, stored, sample, 1) : null;
        if (made != null && !(made instanceof Miscast)) {
            return owner.valueAt(made, slot);
        }
        // A constructor that refuses the samples may well take what is declared.
        Object value = stored == null ? NoValue.ABSENT : Caster.defaultOf(node, 1);
        if (value == NoValue.ABSENT && stored != null && !node.isMarkedRequired()) {
            Object filled = declared.primitive ? declared.zero : declared.loadedDefault;
            value = filled == null ? value : Caster.cast(node, filled, 1);
        }
        return value == NoValue.ABSENT && made != null ? made : value;
    }

    private static Object make(Plan plan, int asked, @Nullable Object stored, int sample, int depth) {
        @Nullable Object[] values = plan.blankValues();
        for (int slot = 0; slot < values.length; slot++) {
            values[slot] = slot == asked
                    ? stored
                    : plan.spec.checksOnConstruction || plan.nodes[slot].declared.primitive
                            ? sampleOf(plan.nodes[slot], sample, depth)
                            : NoValue.ABSENT;
        }
        return plan.binding.restore(plan, values, null, true);
    }

    private static @Nullable Object sampleOf(Node node, int sample, int depth) {
        if (sample == 0 || Link.in(node) != null) {
            return node.declared.zero != null ? node.declared.zero : NoValue.ABSENT;
        }
        if (node instanceof ObjectNode object) {
            Object made = depth < SAMPLE_DEPTH ? make(object.plan(), -1, null, sample, depth + 1) : NoValue.ABSENT;
            return made instanceof Miscast ? NoValue.ABSENT : made;
        }
        Object[] constants = node.valueType().getEnumConstants();
        if (constants != null && constants.length > 0) {
            return constants[sample == 1 ? 0 : constants.length - 1];
        }
        boolean isContainer = node instanceof ArrayNode || node instanceof MapNode;
        return SAMPLES.get(sample).stream()
                .filter(each -> isContainer == (each instanceof List || each instanceof Map))
                .flatMap(each -> Stream.ofNullable(Caster.cast(node, each, 1)))
                .filter(cast -> !(cast instanceof Miscast))
                .findFirst()
                .orElse(node.declared.zero != null ? node.declared.zero : NoValue.ABSENT);
    }

    private static Optional<BsonValue> inStoredForm(Node node, @Nullable Object value) {
        return value == null || value instanceof NoValue || Slots.isVacant(value)
                ? Optional.empty()
                : Optional.of(Encoder.toBson(node, value));
    }

    /** The objects are made within a millisecond, so a clock can show all of them the same. */
    private static boolean isNow(BsonValue value) {
        if (value instanceof BsonDocument fields) {
            return fields.values().stream().anyMatch(LoadedDefaults::isNow);
        }
        if (value instanceof BsonArray elements) {
            return elements.stream().anyMatch(LoadedDefaults::isNow);
        }
        long millis = value instanceof BsonDateTime date
                ? date.getValue()
                : value instanceof BsonInt64 number ? number.getValue() : 0;
        return Math.abs(System.currentTimeMillis() - (double) millis) < NEAR_MILLIS;
    }
}
