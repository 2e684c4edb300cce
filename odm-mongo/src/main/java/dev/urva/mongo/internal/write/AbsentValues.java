package dev.urva.mongo.internal.write;

import static java.util.Objects.requireNonNull;

import dev.urva.internal.codec.Decoder;
import dev.urva.internal.codec.Encoder;
import dev.urva.internal.codec.LoadedDefaults;
import dev.urva.internal.codec.Reading;
import dev.urva.internal.plan.ArrayNode;
import dev.urva.internal.plan.Declaration;
import dev.urva.internal.plan.MapNode;
import dev.urva.internal.plan.Miscast;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.ObjectNode;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import dev.urva.mongo.internal.filter.Clauses;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonNumber;
import org.bson.BsonString;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/**
 * Makes a stored document show an update what a load shows: defaults where values are absent, nothing where a class has a null, and a
 * list where a position is set.
 */
public record AbsentValues(Write write) {
    private static final Set<String> FROM_ZERO = Set.of("$inc", "$mul", "$bit");

    /** Returns a copy of a match, or of an upsert's seed, with what the write would miss; the document itself if that is nothing. */
    public BsonDocument filledIn(BsonDocument stored, boolean inserts) {
        BsonDocument filled = stored;
        if (write.operation() instanceof Operation.Update) {
            filled = Bsons.tree(stored);
            for (Effect effect : effects(true)) {
                if (inserts) {
                    BsonDocument seed = filled;
                    seedsReadBy(effect).forEach((path, value) -> Bsons.put(seed, path, Bsons.copy(value)));
                }
                if (inserts || !effect.operator().equals(Effect.SET_ON_INSERT)) {
                    new PathFiller(stored, effect, inserts).fill(write.plan().root(), filled, "", 0);
                }
            }
        } else if (write.operation() instanceof Operation.Pipeline pipeline && !inserts) {
            filled = Bsons.tree(stored);
            fillForStages(pipeline.given(), stored, filled);
        }
        return filled.equals(stored) ? stored : filled;
    }

    /** Lists the effects of operators. A {@code $rename} also sets its target, and a {@code $sort} reads its keys in each element. */
    public List<Effect> effects(boolean withSorts) {
        List<Effect> effects = Effect.of(write.operation().body().asDocument());
        for (int i = effects.size() - 1; i >= 0; i--) {
            if (effects.get(i).renames() && effects.get(i).operand() instanceof BsonString target) {
                effects.add(new Effect(Effect.SET, target.getValue(), target));
            } else if (withSorts && effects.get(i).modifier("$sort") instanceof BsonDocument order) {
                String elements = effects.get(i).path() + ".$[].";
                // As a sort does, this operator reads a path without making it.
                order.forEach((key, direction) -> effects.add(new Effect("$pop", elements + key, direction)));
            }
        }
        return effects;
    }

    /** Returns the values that an upsert's filter fixes and an effect starts from, but that the server's seed lacks. */
    public BsonDocument seedsReadBy(Effect effect) {
        BsonDocument read = new BsonDocument();
        if (write.upsert() && (effect.readsStored() || effect.path().indexOf('.') >= 0)) {
            write.lostSeeds().forEach((path, value) -> {
                boolean setsPosition = value.isArray() && !path.equals(effect.path());
                if (Paths.isWithin(effect.path(), path)
                        && (effect.readsStored() || setsPosition)
                        && !(effect.creates() && isNeutral(effect, value))) {
                    read.put(path, value);
                }
            });
        }
        return read;
    }

    /** Whether an effect makes a list, and then a position in it, at a node that {@code next} follows in its path. */
    public static boolean setsPosition(Effect effect, Node node, @Nullable String next) {
        return node instanceof ArrayNode && next != null && effect.creates() && Paths.index(next) >= 0;
    }

    /** Whether an effect must heed the default of a node that {@code next} follows in its path, or that the path ends at. */
    public boolean heedsDefault(Effect effect, Node node, @Nullable String next) {
        if (next == null) {
            return effect.readsStored() && write.settings().enforces();
        }
        // An upsert's operators have been given the rest of a default object.
        return setsPosition(effect, node, next)
                || (write.settings().enforces()
                        && !effect.operator().equals(Effect.SET_ON_INSERT)
                        && !(node instanceof ObjectNode object && object.isNested()));
    }

    /** Whether an effect leaves the same value whether or not a default is stored in its way. */
    public static boolean isNeutral(Effect effect, @Nullable BsonValue shown) {
        return shown == null
                || shown.isNull()
                || (shown instanceof BsonArray elements && elements.isEmpty() && !effect.renames())
                || (shown instanceof BsonDocument fields && fields.isEmpty() && !effect.renames())
                || (shown instanceof BsonNumber number
                        && number.doubleValue() == 0
                        && FROM_ZERO.contains(effect.operator()));
    }

    /** Whether a slot has a default that is no constant, such as a time or one that reads other paths. */
    public static boolean hasVaryingDefault(Plan owner, int slot) {
        Declaration declared = owner.nodes[slot].declared;
        return (declared.defaultValue != null || declared.scopedDefault != null || declared.storesNull)
                && !declared.generated
                && LoadedDefaults.ofAbsent(owner, slot) == null;
    }

    /** Returns what a slot that is absent or null in an object loads as. {@code stored} is the whole document. */
    private @Nullable BsonValue defaultOf(
            Plan owner, int slot, BsonDocument fields, BsonDocument stored, String place) {
        Object made = owner.spec.checksOnConstruction ? Decoder.read(owner, Bsons.raw(fields), Reading.LOAD) : null;
        BsonValue shown;
        if (made != null && !(made instanceof Miscast)) {
            // A constructor may work it out from the other fields.
            shown = Encoder.encode(owner, made).get(owner.names[slot]);
        } else if (fields.containsKey(owner.nameIn(fields, slot))) {
            shown = LoadedDefaults.ofNull(owner, slot);
        } else if (!hasVaryingDefault(owner, slot)) {
            shown = LoadedDefaults.ofAbsent(owner, slot);
        } else {
            shown = owner.nodes[slot].declared.scopedDefault != null
                    ? Bsons.at(asLoaded(write.plan(), stored), place)
                    : asLoaded(owner, fields).get(owner.names[slot]);
        }
        return shown == null || shown.isNull() ? null : Bsons.copy(shown);
    }

    private static BsonDocument asLoaded(Plan plan, BsonDocument stored) {
        Object value = Decoder.read(plan, Bsons.raw(stored), Reading.LOAD);
        return value instanceof Miscast ? stored : Encoder.encode(plan, value);
    }

    /** Follows the path of one effect. At a positional operator it fills every element, whichever is meant. */
    private final class PathFiller {
        private final BsonDocument stored;
        private final Effect effect;
        private final boolean inserts;
        private final String[] segments;

        PathFiller(BsonDocument stored, Effect effect, boolean inserts) {
            this.stored = stored;
            this.effect = effect;
            this.inserts = inserts;
            segments = Paths.split(effect.path());
        }

        void fill(Node node, BsonValue holder, String place, int depth) {
            if (depth == segments.length) {
                return;
            }
            String segment = segments[depth];
            if (node instanceof ArrayNode array && holder instanceof BsonArray elements) {
                for (int i = 0; Paths.isPositional(segment) && i < elements.size(); i++) {
                    fill(array.element(), elements.get(i), place + "." + i, depth + 1);
                }
                if (Paths.index(segment) >= 0) {
                    fillMember(array.element(), holder, place, depth);
                }
            } else if (node instanceof MapNode map && holder instanceof BsonDocument entries) {
                dropNull(write.plan(), entries, depth);
                fillMember(map.entry(), holder, place, depth);
            } else if (node instanceof ObjectNode object && holder instanceof BsonDocument fields) {
                fillField(object.plan().variantOf(fields), fields, place, depth);
            }
        }

        private void fillField(Plan owner, BsonDocument fields, String place, int depth) {
            String name = segments[depth];
            int slot = owner.slotOf(name);
            if (slot < 0 || !owner.nameIn(fields, slot).equals(name)) {
                return;
            }
            // A constructor cannot tell a primitive's zero from its absence.
            boolean isLacking = !fields.containsKey(name)
                    || fields.isNull(name)
                    || (owner.spec.checksOnConstruction
                            && owner.nodes[slot].declared.primitive
                            && fields.get(name) instanceof BsonNumber number
                            && number.doubleValue() == 0);
            BsonValue shown = isLacking && heedsDefault(effect, owner.nodes[slot], next(depth))
                    ? defaultOf(owner, slot, withGiven(fields, place, name), stored, Paths.join(place, name))
                    : null;
            dropNull(owner, fields, depth);
            // The server refuses a positional operator where there is no array.
            if (shown != null && (!isNeutral(effect, shown) || (shown.isArray() && next(depth) != null))) {
                fields.put(name, shown);
            }
            fillMember(owner.nodes[slot], fields, place, depth);
        }

        /** An object that the update makes has its other fields from there. */
        private BsonDocument withGiven(BsonDocument fields, String place, String name) {
            if (!inserts && (place.isEmpty() || Bsons.at(stored, place) instanceof BsonDocument)) {
                return fields;
            }
            BsonDocument made = Bsons.tree(fields);
            String prefix = place.isEmpty() ? "" : place + ".";
            for (Effect other : effects(false)) {
                boolean gives = other.operator().equals(Effect.SET_ON_INSERT) ? inserts : other.isGiven();
                if (gives && other.path().startsWith(prefix) && !Paths.isWithin(other.path(), prefix + name)) {
                    Bsons.put(made, other.path().substring(prefix.length()), other.onAbsent());
                }
            }
            return made;
        }

        private void dropNull(Plan owner, BsonDocument fields, int depth) {
            // Any value is greater than null.
            boolean isInTheWay = next(depth) != null
                    || (effect.readsStored() && !effect.operator().equals("$max"));
            if (isInTheWay && owner.isTyped() && fields.isNull(segments[depth])) {
                fields.remove(segments[depth]);
            }
        }

        /** A holder that is absent is made only if it must be a list, or has something to show. */
        private void fillMember(Node node, BsonValue holder, String place, int depth) {
            String segment = segments[depth];
            BsonValue value = Bsons.child(holder, segment);
            boolean isList = setsPosition(effect, node, next(depth));
            if (value != null) {
                fill(node, value, Paths.join(place, segment), depth + 1);
            } else if (effect.creates() || (node instanceof ObjectNode object && object.isNested())) {
                BsonValue made = isList ? new BsonArray() : new BsonDocument();
                fill(node, made, Paths.join(place, segment), depth + 1);
                if (isList || !made.asDocument().isEmpty()) {
                    Bsons.put(new BsonDocument("in", holder), "in." + segment, made);
                }
            }
        }

        private @Nullable String next(int depth) {
            return depth + 1 < segments.length ? segments[depth + 1] : null;
        }
    }

    /** Adds all defaults of the top-level fields that some stages name, unless those speak of what is stored. */
    public void fillForStages(Stages stages, BsonDocument stored, BsonDocument filled) {
        if (!write.settings().enforces() || stages.areAsStored) {
            return;
        }
        Plan own = write.plan().variantOf(filled);
        boolean readsAll = Clauses.mentions(stages.keeping(null), "$$ROOT", "$$CURRENT", "$getField");
        for (int slot = 0; slot < own.names.length; slot++) {
            String name = own.names[slot];
            if (!name.equals(Plan.ID)
                    && (readsAll || stages.names.named.stream().anyMatch(path -> Paths.isWithin(path, name)))) {
                fillSlot(own, slot, filled, stored, "");
            }
        }
    }

    private void fillSlot(Plan owner, int slot, BsonDocument fields, BsonDocument stored, String holder) {
        String name = owner.nameIn(fields, slot);
        String place = Paths.join(holder, name);
        Node node = owner.nodes[slot];
        if (!fields.containsKey(name) && node instanceof ObjectNode object && object.isNested()) {
            fields.put(name, new BsonDocument());
            fillAll(node, requireNonNull(fields.get(name)), stored, place);
            fields.remove(name, new BsonDocument());
        } else if (!fields.containsKey(name) || fields.isNull(name)) {
            Stream.ofNullable(defaultOf(owner, slot, fields, stored, place)).forEach(shown -> fields.put(name, shown));
        } else {
            fillAll(node, requireNonNull(fields.get(name)), stored, place);
        }
    }

    private void fillAll(Node node, BsonValue value, BsonDocument stored, String place) {
        if (node instanceof ArrayNode array && value instanceof BsonArray elements) {
            for (int i = 0; i < elements.size(); i++) {
                fillAll(array.element(), elements.get(i), stored, place + "." + i);
            }
        } else if (node instanceof MapNode map && value instanceof BsonDocument entries) {
            entries.forEach((key, entry) -> fillAll(map.entry(), entry, stored, Paths.join(place, key)));
        } else if (node instanceof ObjectNode object && value instanceof BsonDocument fields) {
            Plan own = object.plan().variantOf(fields);
            for (int slot = 0; slot < own.names.length; slot++) {
                fillSlot(own, slot, fields, stored, place);
            }
        }
    }
}
