package dev.urva.mongo.internal.guard;

import dev.urva.internal.codec.LoadedDefaults;
import dev.urva.internal.plan.ArrayNode;
import dev.urva.internal.plan.MapNode;
import dev.urva.internal.plan.MixedNode;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.Nodes;
import dev.urva.internal.plan.ObjectNode;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.plan.ScalarNode;
import dev.urva.internal.scalar.Basic;
import dev.urva.internal.scalar.Bsons;
import dev.urva.mongo.internal.preview.Expressions;
import dev.urva.mongo.internal.preview.LoadedElements;
import dev.urva.mongo.internal.write.AbsentValues;
import dev.urva.mongo.internal.write.Effect;
import dev.urva.mongo.internal.write.Write;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BiFunction;
import org.bson.BsonArray;
import org.bson.BsonBoolean;
import org.bson.BsonDocument;
import org.bson.BsonInt32;
import org.bson.BsonNull;
import org.bson.BsonString;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/**
 * Finds the stored documents on which operators would not do what they do to the loaded value. Those take a preview, which sees what a
 * load shows. Each expression here holds for all such documents, and perhaps for others.
 */
public final class StoredFormGuards {
    private final Write write;
    private final AbsentValues absent;
    private final Effect effect;
    private final List<UpdatePath.Stop> stops;

    private StoredFormGuards(Write write, Effect effect) {
        this.write = write;
        this.effect = effect;
        absent = new AbsentValues(write);
        stops = UpdatePath.of(write.plan(), effect.path()).stops();
    }

    /** Returns the route of cast operators, given that which their rules need. */
    public static Route addedTo(Route route, Write write, boolean canPreviewSort) {
        if (route.way() == Route.Way.PREVIEW) {
            return route;
        }
        Set<BsonValue> misleading = new LinkedHashSet<>();
        Set<BsonValue> failing = new LinkedHashSet<>();
        for (Effect effect : new AbsentValues(write).effects(canPreviewSort)) {
            if (effect.readsStored() || effect.path().indexOf('.') >= 0) {
                StoredFormGuards own = new StoredFormGuards(write, effect);
                misleading.add(own.below(1, new BsonString("$"), own::misleads));
                failing.add(own.below(1, new BsonString("$"), own::fails));
            }
        }
        BsonValue misled = any(misleading);
        if (misled.equals(BsonBoolean.FALSE)) {
            return new Route(route.way(), route.reason(), route.guard(), any(failing));
        }
        if (misled.equals(BsonBoolean.TRUE) || (write.upsert() && !GuardedWrite.suitsPipeline(write))) {
            return Route.preview("only a load shows what the update starts from");
        }
        return new Route(
                Route.Way.GUARDS,
                route.way() == Route.Way.GUARDS
                        ? route.reason()
                        : () -> "a guard sees to it that the update starts from what a load shows",
                ValueGuards.all(List.of(route.guard(), Bsons.call("$not", misled))),
                any(failing));
    }

    private static BsonValue any(Iterable<BsonValue> conditions) {
        BsonArray open = new BsonArray();
        conditions.forEach(open::add);
        open.removeIf(BsonBoolean.FALSE::equals);
        return open.isEmpty() || open.contains(BsonBoolean.TRUE)
                ? BsonBoolean.valueOf(!open.isEmpty())
                : open.size() == 1 ? open.get(0) : new BsonDocument("$or", open);
    }

    /** Whether a test holds at a stop or a later one. At a positional operator, any element counts. */
    private BsonValue below(int index, BsonString holder, BiFunction<Integer, BsonString, BsonValue> test) {
        if (index == stops.size() || stops.get(index).nodes().isEmpty()) {
            return BsonBoolean.FALSE;
        }
        String segment = stops.get(index).segment();
        boolean isElement = stops.get(index).step() == UpdatePath.Step.POSITIONAL
                || (Paths.index(segment) >= 0 && holders(index).stream().anyMatch(ArrayNode.class::isInstance));
        BsonString value = isElement
                ? Expressions.variable(index)
                : new BsonString(holder.getValue() + (index == 1 ? "" : ".") + segment);
        BsonValue found = any(List.of(test.apply(index, value), below(index + 1, value, test)));
        if (!isElement || found.isBoolean()) {
            return found;
        }
        BsonValue elements = Expressions.elements(holder);
        return Paths.isPositional(segment)
                ? anyElement(elements, value, found)
                : Expressions.with(
                        Bsons.call("$arrayElemAt", elements, new BsonInt32(Paths.index(segment))), value, found);
    }

    private static BsonValue anyElement(BsonValue elements, BsonString variable, BsonValue condition) {
        return Bsons.call("$in", BsonBoolean.TRUE, Expressions.map(elements, variable, condition));
    }

    private List<Node> holders(int index) {
        return stops.get(index - 1).nodes();
    }

    private @Nullable String next(int index) {
        return index + 1 < stops.size() ? stops.get(index + 1).segment() : null;
    }

    /** Whether the server would store a wrong value without a word. */
    private BsonValue misleads(int index, BsonString value) {
        String next = next(index);
        boolean mustBeStored =
                stops.get(index).nodes().stream().anyMatch(node -> AbsentValues.setsPosition(effect, node, next))
                        || anyDefault(index, false)
                        || (next == null && !absent.seedsReadBy(effect).isEmpty());
        if (mustBeStored) {
            return any(List.of(isAbsentOrNull(value), next == null ? holdsTwin(value) : BsonBoolean.FALSE));
        }
        if (next != null) {
            return BsonBoolean.FALSE;
        }
        boolean takesNullForValue = effect.operator().equals("$min") || effect.renames();
        return takesNullForValue && mayBeNull(index) ? isNull(value) : holdsTwin(value);
    }

    /** Whether the server would refuse the update, for a null in its way or for a positional operator in an absent list. */
    private BsonValue fails(int index, BsonString value) {
        String next = next(index);
        if (next != null && next.startsWith("$[") && anyDefault(index, true)) {
            return isAbsentOrNull(value);
        }
        boolean refusesNull = next == null
                ? effect.readsStored() && !Set.of("$min", "$max").contains(effect.operator())
                : effect.creates()
                        && !Paths.isPositional(next)
                        && !effect.operator().equals(Effect.SET_ON_INSERT);
        // No mapper stores a null version, and every update raises it.
        return refusesNull && mayBeNull(index) && !effect.path().equals(write.plan().spec.versionKey)
                ? isNull(value)
                : BsonBoolean.FALSE;
    }

    /** Whether a stop has a default that changes the outcome, or with {@code evenNeutral} any default. */
    private boolean anyDefault(int index, boolean evenNeutral) {
        for (Node holder : holders(index)) {
            for (Plan owner : Nodes.plansOf(holder).toList()) {
                int slot = owner.slotOf(stops.get(index).segment());
                if (slot < 0 || !absent.heedsDefault(effect, owner.nodes[slot], next(index))) {
                    continue;
                }
                BsonValue shown = LoadedDefaults.ofAbsent(owner, slot);
                if (AbsentValues.hasVaryingDefault(owner, slot)
                        || (evenNeutral && shown != null)
                        || !AbsentValues.isNeutral(effect, shown)
                        || !AbsentValues.isNeutral(effect, LoadedDefaults.ofNull(owner, slot))) {
                    return true;
                }
            }
        }
        return false;
    }

    /** Whether a stop is a field or a map's entry in a class, where null counts as absent. */
    private boolean mayBeNull(int index) {
        return write.plan().isTyped()
                && holders(index).stream().anyMatch(node -> node instanceof ObjectNode || node instanceof MapNode);
    }

    private static BsonValue isNull(BsonValue value) {
        return Bsons.call("$eq", value, BsonNull.VALUE);
    }

    private static BsonValue isAbsentOrNull(BsonValue value) {
        return isNull(Expressions.orElse(value, BsonNull.VALUE));
    }

    /** Whether an array may hold an object that {@code $addToSet} is given, but only in another stored form. */
    private BsonValue holdsTwin(BsonString array) {
        LoadedElements loaded = LoadedElements.addedBy(write.plan(), effect);
        if (loaded == null) {
            return BsonBoolean.FALSE;
        }
        BsonArray added = effect.added();
        if (added.size() > 1 && loaded.newAmong(added, List.of()).size() < added.size()) {
            return BsonBoolean.TRUE;
        }
        BsonValue elements = Expressions.elements(array);
        return any(Bsons.map(added, given -> {
            List<BsonValue> alike = new ArrayList<>();
            addLikeness(loaded.element(), given, Expressions.THIS, alike);
            return alike.isEmpty()
                    ? BsonBoolean.TRUE
                    : Bsons.call(
                            "$and",
                            Bsons.call("$not", Bsons.call("$in", Bsons.literal(given), elements)),
                            anyElement(elements, Expressions.THIS, ValueGuards.all(alike)));
        }));
    }

    /** Adds conditions that each stored value meets which loads as the given one. Another plain value of the same type does not. */
    private static void addLikeness(Node node, BsonValue given, BsonString stored, List<BsonValue> conditions) {
        if (given instanceof BsonDocument fields) {
            Plan own = node instanceof ObjectNode object ? object.plan().variantOf(fields) : null;
            fields.forEach((name, field) -> {
                Node inner = own != null ? own.spec.paths.get(name) : node instanceof MixedNode ? node : node.member();
                // A constructor may make one value of several.
                if (inner != null && Paths.isSafeKey(name) && (own == null || !own.spec.checksOnConstruction)) {
                    addLikeness(inner, field, new BsonString(stored.getValue() + "." + name), conditions);
                }
            });
        } else if (!given.isNull() && !given.isArray() && loadsAsStored(node)) {
            BsonValue literal = Bsons.literal(given);
            conditions.add(Bsons.call(
                    "$or",
                    Bsons.call("$eq", stored, literal),
                    Bsons.call("$ne", new BsonDocument("$type", stored), new BsonDocument("$type", literal))));
        }
    }

    private static boolean loadsAsStored(Node node) {
        return node instanceof MixedNode
                || (node instanceof ScalarNode scalar && scalar.type() instanceof Basic && !scalar.hasFormerValues);
    }
}
