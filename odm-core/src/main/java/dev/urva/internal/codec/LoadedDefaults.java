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
import dev.urva.internal.scalar.Bsons;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Random;
import java.util.UUID;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.bson.BsonArray;
import org.bson.BsonDateTime;
import org.bson.BsonDocument;
import org.bson.BsonInt64;
import org.bson.BsonNull;
import org.bson.BsonValue;
import org.bson.types.ObjectId;
import org.jspecify.annotations.Nullable;

/**
 * Finds the constant that a load shows where nothing is stored. An initializer or a constructor cannot be asked for it, so a few objects
 * are made, whose other fields differ. A default that is not the same in all of them, or that is the time of day, is no constant.
 */
public final class LoadedDefaults {
    /** How many objects must agree, and how many a constructor may refuse meanwhile. */
    private static final int OBJECTS = 6;

    private static final int TRIES = 500;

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
            known = agreedOn(owner.nodes[slot], shown(owner, slot, stored));
            owner.loadedDefaults.put(key, known);
        }
        return known.orElse(null);
    }

    private static Optional<BsonValue> agreedOn(Node node, List<@Nullable Object> shown) {
        List<Optional<BsonValue>> values = shown.stream()
                .map(value -> inStoredForm(node, value))
                .distinct()
                .toList();
        return values.size() == 1 ? values.get(0).filter(value -> !isNow(value)) : Optional.empty();
    }

    /** Whether a default inside a plan has been asked for that only {@link #learnFrom} can find. */
    public static boolean needsStored(Plan plan) {
        return plan.summary().constructed.stream().anyMatch(each -> !each.unknownDefaults.isEmpty());
    }

    /** Finds those defaults by loading stored objects without them.   While there are no documents, they stay unknown. */
    public static void learnFrom(Plan plan, List<? extends BsonDocument> documents) {
        Map<Plan, List<BsonDocument>> objects = new HashMap<>();
        documents.forEach(document -> collect(plan.root(), Bsons.tree(document), objects));
        for (Plan owner : plan.summary().constructed) {
            for (int key : List.copyOf(owner.unknownDefaults)) {
                int slot = key < 0 ? ~key : key;
                List<@Nullable Object> shown = new ArrayList<>();
                for (BsonDocument object : objects.getOrDefault(owner, List.of())) {
                    BsonDocument without = object.clone().append(owner.names[slot], BsonNull.VALUE);
                    owner.otherNames(slot).forEach(without::remove);
                    if (key >= 0) {
                        without.remove(owner.names[slot]);
                    }
                    Object made = Decoder.read(owner, Bsons.raw(without), Reading.LOAD);
                    shown.add(made instanceof Miscast ? made : owner.valueAt(made, slot));
                }
                if (!shown.isEmpty()) {
                    shown.removeIf(Miscast.class::isInstance);
                    owner.loadedDefaults.put(key, agreedOn(owner.nodes[slot], shown));
                }
                if (!documents.isEmpty()) {
                    owner.unknownDefaults.remove(key);
                }
            }
        }
    }

    private static void collect(Node node, BsonValue stored, Map<Plan, List<BsonDocument>> objects) {
        Node member = node.member();
        if (node instanceof ObjectNode object && stored instanceof BsonDocument fields) {
            Plan own = object.plan().variantOf(fields);
            objects.computeIfAbsent(own, unused -> new ArrayList<>()).add(fields);
            own.spec.paths.forEach((name, inner) -> collect(inner, fields.get(name, BsonNull.VALUE), objects));
        } else if (member != null && (stored.isArray() || stored.isDocument())) {
            (stored.isArray() ? stored.asArray() : stored.asDocument().values())
                    .stream().limit(OBJECTS).forEach(each -> collect(member, each, objects));
        }
    }

    private static List<@Nullable Object> shown(Plan owner, int slot, @Nullable Object stored) {
        Node node = owner.nodes[slot];
        Declaration declared = node.declared;
        List<@Nullable Object> shown = new ArrayList<>();
        if (declared.generated || declared.scopedDefault != null || (stored == null && declared.primitive)) {
            return shown;
        }
        // The same samples each time, so that a class always gives the same answer.
        Random random = new Random(slot);
        for (int tried = 0; owner.isTyped() && tried < TRIES && shown.size() < OBJECTS; tried++) {
            Object made = make(owner, slot, stored, tried == 0 ? null : random, 1);
            if (!(made instanceof Miscast)) {
                shown.add(owner.valueAt(made, slot));
            }
        }
        if (shown.isEmpty() && owner.spec.checksOnConstruction) {
            owner.unknownDefaults.add(stored == null ? ~slot : slot);
        }
        // A constructor that refuses all samples may well take what is declared.
        if (shown.isEmpty() && stored != null) {
            Object filled =
                    !declared.primitive ? declared.loadedDefault : node.isMarkedRequired() ? null : declared.zero;
            for (int i = 0; i < 2; i++) {
                Object value = Caster.defaultOf(node, 1);
                shown.add(value == NoValue.ABSENT && filled != null ? Caster.cast(node, filled, 1) : value);
            }
        }
        return shown;
    }

    /** Without {@code random}, the other fields are absent too. */
    private static Object make(Plan plan, int asked, @Nullable Object stored, @Nullable Random random, int depth) {
        @Nullable Object[] values = plan.blankValues();
        for (int slot = 0; slot < values.length; slot++) {
            Node node = plan.nodes[slot];
            Object sample = random != null && plan.spec.checksOnConstruction ? sampleOf(node, random, depth) : null;
            Object other = sample != null ? sample : Objects.requireNonNullElse(node.declared.zero, NoValue.ABSENT);
            values[slot] = slot == asked ? stored : other;
        }
        return plan.binding.restore(plan, values, null, true);
    }

    private static @Nullable Object sampleOf(Node node, Random random, int depth) {
        if (Link.in(node) != null || depth > SAMPLE_DEPTH) {
            return null;
        }
        if (node instanceof ObjectNode object) {
            Object made = make(object.plan(), -1, null, random, depth + 1);
            return made instanceof Miscast ? null : made;
        }
        List<?> inputs = node instanceof ArrayNode array
                ? List.of(Stream.ofNullable(sampleOf(array.element(), random, depth + 1))
                        .toList())
                : node instanceof MapNode ? List.of(Map.of()) : inputsFor(node.valueType(), random);
        int first = random.nextInt(Math.max(1, inputs.size()));
        return IntStream.range(0, inputs.size())
                .mapToObj(i -> Caster.cast(node, inputs.get((first + i) % inputs.size()), 1))
                .filter(cast -> cast != null && !(cast instanceof Miscast))
                .findFirst()
                .orElse(null);
    }

    /** Returns values of the kinds that constructors ask for. */
    private static List<?> inputsFor(Class<?> type, Random random) {
        if (type.isEnum()) {
            return List.of(type.getEnumConstants());
        }
        String word = Character.toString('a' + random.nextInt(26));
        int digit = 1 + random.nextInt(9);
        return type == String.class
                ? List.of(
                        word + "b",
                        (word + "b").toUpperCase(Locale.ROOT),
                        (word + "bc").toUpperCase(Locale.ROOT),
                        digit + "2345",
                        word + "ddress@example.com")
                : List.of(
                        digit,
                        digit * 100_000,
                        random.nextBoolean(),
                        Instant.EPOCH.plus(Duration.ofDays(digit * 3000L)),
                        new ObjectId(),
                        new UUID(digit, 0));
    }

    private static Optional<BsonValue> inStoredForm(Node node, @Nullable Object value) {
        return value == null || value instanceof NoValue || value instanceof Miscast || Slots.isVacant(value)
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
