package dev.urva.mongo.internal.store;

import dev.urva.document.Ref;
import dev.urva.internal.codec.Encoder;
import dev.urva.internal.plan.Link;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.Nodes;
import dev.urva.internal.plan.ObjectNode;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.plan.ScalarNode;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.text.Display;
import dev.urva.internal.walk.Contents;
import dev.urva.internal.walk.PathWalk;
import dev.urva.mongo.internal.store.Baselines.Baseline;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.bson.BsonDocument;
import org.bson.RawBsonDocument;
import org.jspecify.annotations.Nullable;

/** Knows the values of one collection that show only a part of their documents, and refuses the writes that would erase the rest. Thread-safe. */
public final class PartialLoads {
    private static final int RECENT = 1000;
    private static final int RECENT_BYTES = 8 << 10;

    private final WeakNotes<Projected> projected = new WeakNotes<>();
    private final WeakNotes<Chosen> chosen = new WeakNotes<>();

    /**
     * The latest projected objects whose ids are numbers or constants, until their documents are loaded whole. A copy of one may share no
     * instance with it.
     */
    private final Map<Object, Projected> recent = new LinkedHashMap<>();

    private volatile boolean hasProjected;
    private volatile boolean hasChosen;

    /** An object that a pipeline or a projection made. Only its stored document can tell whether it is whole. */
    private static final class Projected {
        final @Nullable String idText;
        final BsonDocument shown;

        /** The top-level fields that were not as stored; null until the first write asks. */
        volatile @Nullable Set<String> lacking;

        Projected(@Nullable String idText, BsonDocument shown) {
            this.idText = idText;
            this.shown = shown;
        }
    }

    /** By path, the ids that a populate did not show, each with how often the value holds it. */
    private record Chosen(@Nullable String idText, Map<List<String>, Map<Object, Integer>> hidden) {}

    /** Returns what notes the objects of the collection's models in the results of a pipeline. */
    public <R> UnaryOperator<R> notingProjected(Store<?> store, Plan results) {
        Map<Node, Plan> models = new HashMap<>();
        for (Plan model : store.backend.models().plansOn(store.collectionName)) {
            Nodes.reachable(results.root()).stream()
                    .filter(node -> model.isTyped()
                            && node instanceof ObjectNode
                            && model.valueType().isAssignableFrom(node.valueType()))
                    .forEach(node -> models.put(node, model));
        }
        return models.isEmpty()
                ? UnaryOperator.identity()
                : result -> {
                    Contents.forEach(results.root(), result, (node, value) -> {
                        Plan model = models.get(node);
                        if (model != null) {
                            noteProjected(model, value);
                        }
                    });
                    return result;
                };
    }

    public void noteProjected(Plan base, Object value) {
        BsonDocument shown;
        try {
            shown = Encoder.encode(base, value);
        } catch (RuntimeException unfit) {
            // To read it is no error, and none of its fields then counts as loaded.
            shown = new BsonDocument();
        }
        Projected note = new Projected(idTextOf(base, value), shown);
        hasProjected = true;
        marksOf(base, value).forEach(mark -> projected.add(mark, note));
        Object id = base.valueOf(value, Plan.ID);
        if (isShared(id) && Bsons.bytes(shown).remaining() <= RECENT_BYTES) {
            synchronized (recent) {
                recent.put(id, note);
                if (recent.size() > RECENT) {
                    recent.remove(recent.keySet().iterator().next());
                }
            }
        }
    }

    public void noteWhole(Object id) {
        if (hasProjected && isShared(id)) {
            synchronized (recent) {
                recent.remove(id);
            }
        }
    }

    private @Nullable Projected recentWith(@Nullable Object id) {
        synchronized (recent) {
            return recent.get(id);
        }
    }

    private static boolean isShared(@Nullable Object id) {
        return id instanceof Number || id instanceof Enum;
    }

    /** Notes the ids that a value's arrays at a path do not show, in place of those of an earlier populate. */
    public void noteChosen(Plan base, Object value, List<String> path, List<Object> hiddenIds) {
        Chosen earlier = chosenIn(base, value);
        if (earlier == null && hiddenIds.isEmpty()) {
            return;
        }
        Map<Object, Integer> counts = idsAt(base, value, path);
        counts.keySet().retainAll(Set.copyOf(hiddenIds));
        Map<List<String>, Map<Object, Integer>> hidden = new HashMap<>(earlier == null ? Map.of() : earlier.hidden());
        hidden.put(path, counts);
        Chosen note = new Chosen(idTextOf(base, value), hidden);
        hasChosen = true;
        marksOf(base, value).forEach(mark -> chosen.put(mark, note));
    }

    /**
     * Throws if to store a value would erase what its load did not show.
     *
     * @param value what the hooks have made of {@code given}
     * @param read its stored document, if that has just been read
     * @param baseline null unless only the changes from that are written
     */
    public void requireRestKept(
            Store<?> store, Object given, Object value, @Nullable RawBsonDocument read, @Nullable Baseline baseline) {
        Plan base = store.basePlan;
        Chosen choice = chosenIn(base, given);
        if (choice != null) {
            choice.hidden().forEach((path, hidden) -> requireIdsKept(path, hidden, idsAt(base, value, path)));
        }
        if (hasProjected) {
            requireFieldsKept(store, given, value, read, baseline);
            Projected namesake = base.isTyped() ? recentWith(base.valueOf(value, Plan.ID)) : null;
            if (namesake != null && baseline == null) {
                requireFieldsKept(store, namesake, value, read, null, false);
            }
        }
    }

    /** The same for an insert, which a repository makes of an object that was loaded without its version. */
    public void requireInsertable(Store<?> store, Object given) {
        if (hasProjected && store.basePlan.valueOf(given, Plan.ID) != null) {
            requireFieldsKept(store, given, given, null, null);
        }
    }

    private void requireFieldsKept(
            Store<?> store, Object given, Object value, @Nullable RawBsonDocument read, @Nullable Baseline baseline) {
        marksOf(store.basePlan, given).stream()
                .map(projected::get)
                .filter(note -> note != null && isAbout(note.idText, store.basePlan, given))
                .distinct()
                .forEach(note -> requireFieldsKept(store, note, value, read, baseline, true));
    }

    private @Nullable Chosen chosenIn(Plan base, Object value) {
        return !hasChosen
                ? null
                : marksOf(base, value).stream()
                        .map(chosen::get)
                        .filter(note -> note != null && isAbout(note.idText(), base, value))
                        .findFirst()
                        .orElse(null);
    }

    private static void requireIdsKept(List<String> path, Map<Object, Integer> hidden, Map<Object, Integer> held) {
        if (hidden.entrySet().stream().anyMatch(id -> held.getOrDefault(id.getKey(), 0) < id.getValue())) {
            throw new IllegalStateException("Path `" + Display.line(String.join(".", path))
                    + "` was populated only in part, so saving another list in its place would erase the rest;"
                    + " keep the list that was loaded, load it without where, skip and limit, or use updateOne");
        }
    }

    private static Map<Object, Integer> idsAt(Plan base, Object value, List<String> path) {
        Map<Object, Integer> counts = new HashMap<>();
        PathWalk.forEach(
                base.root(),
                value,
                path,
                (node, held) -> counts.merge(held instanceof Ref<?> ref ? ref.id() : held, 1, Integer::sum));
        return counts;
    }

    /** A value that is not {@code known} to be a copy counts as one only if it has the same gap. */
    private static void requireFieldsKept(
            Store<?> store,
            Projected note,
            Object value,
            @Nullable RawBsonDocument read,
            @Nullable Baseline baseline,
            boolean known) {
        Object id = store.basePlan.valueOf(value, Plan.ID);
        if (id == null) {
            throw refusal(value, Plan.ID);
        }
        RawBsonDocument current = read != null
                ? read
                : store.driver(store.settings())
                        .current(store.formsOfId(id), store.shardKeyOf(List.of(value)), new BsonDocument());
        if (current == null) {
            return;
        }
        BsonDocument stored = store.storedFormOf(store.codec.read(current, null));
        Set<String> lacking = note.lacking;
        if (lacking == null) {
            // Another version is a conflict, which the write itself reports.
            lacking = stored.keySet().stream()
                    .filter(name -> !name.equals(store.basePlan.spec.versionKey)
                            && !Objects.equals(stored.get(name), note.shown.get(name)))
                    .collect(Collectors.toCollection(LinkedHashSet::new));
            note.lacking = lacking;
        }
        BsonDocument held = store.storedFormOf(value);
        for (String name : lacking) {
            boolean isLeftAlone = baseline != null && !baseline.stored().containsKey(name);
            boolean isCopied = known || Objects.equals(note.shown.get(name), held.get(name));
            if (isCopied && !isLeftAlone && !Objects.equals(stored.get(name), held.get(name))) {
                throw refusal(value, name);
            }
        }
    }

    private static IllegalArgumentException refusal(Object value, String name) {
        return new IllegalArgumentException("This " + value.getClass().getSimpleName()
                + " was loaded without some of its fields as they are stored, such as `" + Display.line(name)
                + "`, which storing it would erase; load it whole with findById, or use modify");
    }

    /** A note must not hold the id itself, which may be what it is kept under. */
    private static @Nullable String idTextOf(Plan base, Object value) {
        Plan plan = base.planOf(value);
        Object id = plan.valueOf(value, Plan.ID);
        return id == null
                ? null
                : Encoder.toBson(plan.nodes[plan.slotOf(Plan.ID)], id).toString();
    }

    private static boolean isAbout(@Nullable String idText, Plan base, Object value) {
        return idText == null || idText.equals(idTextOf(base, value));
    }

    /**
     * Returns the instances by which a value and its copies are known: itself, and its id. A number or a constant is shared by unrelated
     * values, so the other contents stand in for such an id.
     */
    private static List<Object> marksOf(Plan base, Object value) {
        List<Object> marks = new ArrayList<>(List.of(value));
        Object id = base.isTyped() ? base.valueOf(value, Plan.ID) : null;
        if (isShared(id)) {
            Contents.forEach(base.root(), value, (node, part) -> {
                if (part != value && isOwn(node, part)) {
                    marks.add(part);
                }
            });
        } else if (id != null) {
            marks.add(id);
        }
        return marks;
    }

    /** Whether a load makes such a value anew each time. */
    private static boolean isOwn(Node node, Object part) {
        if (node.declared.defaultValue != null || node.declared.loadedDefault != null || Link.in(node) != null) {
            return false;
        }
        if (node instanceof ScalarNode) {
            return part instanceof Ref || (part instanceof String text && !text.isEmpty());
        }
        return node instanceof ObjectNode || (part instanceof Collection<?> items && !items.isEmpty());
    }
}
