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
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.function.BiConsumer;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.bson.BsonDocument;
import org.bson.RawBsonDocument;
import org.jspecify.annotations.Nullable;

/** Knows the values of one collection that show only a part of their documents, and refuses the writes that would erase the rest. Thread-safe. */
public final class PartialLoads {
    private static final int RECENT = 1000;
    private static final int RECENT_BYTES = 8 << 10;

    private final WeakNotes<Note> notes = new WeakNotes<>();

    /** The notes on values whose ids are numbers or constants, as a copy may share no instance with those. They go with their values. */
    private final Map<String, Set<Note>> byId = new WeakHashMap<>();

    /** Keeps the latest of them until their documents are loaded again, as a copy often outlives its original. */
    private final Map<String, Note> recent = new LinkedHashMap<>();

    private volatile boolean hasNotes;

    /** What a load left out. */
    private static final class Note {
        final @Nullable String idText;

        /** Null unless a pipeline or a projection made the value. Only its stored document can then tell whether it is whole. */
        final @Nullable BsonDocument shown;

        final Map<List<String>, Choice> choices;

        /** The top-level fields that were not as stored; null until the first write asks. */
        volatile @Nullable Set<String> lacking;

        Note(@Nullable String idText, @Nullable BsonDocument shown, Map<List<String>, Choice> choices) {
            this.idText = idText;
            this.shown = shown;
            this.choices = choices;
        }
    }

    /** The lists of ids at a path, the ids that a populate did not show, and the whole lists that it showed in another order. */
    private record Choice(List<List<Object>> loaded, Set<Object> hidden, List<List<Object>> sorted) {
        /** A list that is as it was loaded loses nothing, and one whose holder is gone was removed with it. */
        boolean isLostIn(List<List<Object>> held) {
            List<List<Object>> others = new ArrayList<>(held);
            loaded.forEach(others::remove);
            Map<Object, Long> counts = countsIn(held);
            return others.stream()
                            .anyMatch(list ->
                                    sorted.stream().anyMatch(order -> Collections.indexOfSubList(list, order) >= 0))
                    || (!others.isEmpty()
                            && countsIn(loaded).entrySet().stream()
                                    .anyMatch(id -> counts.getOrDefault(id.getKey(), 0L) < id.getValue()));
        }

        Map<Object, Long> countsIn(List<List<Object>> lists) {
            return lists.stream()
                    .flatMap(List::stream)
                    .filter(hidden::contains)
                    .collect(Collectors.groupingBy(id -> id, Collectors.counting()));
        }

        /** Whether the lists have just the gap that a copy would have, and the stored ones do not. */
        boolean isCopiedIn(List<List<Object>> held, List<List<Object>> stored) {
            return countsIn(held).isEmpty()
                    && (hidden.isEmpty() || !countsIn(stored).isEmpty());
        }
    }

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
        keep(base, value, new Note(idTextOf(base, value), shown, Map.of()), notes::add);
    }

    /** Lets a whole value and its copies be told from the partial ones with its id. */
    public void noteWhole(Plan base, Object value) {
        String idText = sharedIdOf(base, value);
        if (idText != null) {
            synchronized (byId) {
                recent.remove(idText);
                if (byId.getOrDefault(idText, Set.of()).isEmpty()) {
                    return;
                }
            }
            Note whole = new Note(idText, null, Map.of());
            marksOf(base, value).forEach(mark -> notes.add(mark, whole));
        }
    }

    /** Notes what a value's arrays at a path do not show as it is stored, in place of what an earlier populate did. */
    public void noteChosen(Plan base, Object value, List<String> path, List<Object> hidden, List<List<Object>> sorted) {
        Note earlier = notesOn(base, value).stream().findFirst().orElse(null);
        if (hidden.isEmpty() && sorted.isEmpty() && (earlier == null || !earlier.choices.containsKey(path))) {
            return;
        }
        Map<List<String>, Choice> choices = new HashMap<>(earlier == null ? Map.of() : earlier.choices);
        choices.put(path, new Choice(idsAt(base, value, path), Set.copyOf(hidden), sorted));
        keep(base, value, new Note(idTextOf(base, value), earlier == null ? null : earlier.shown, choices), notes::put);
    }

    private void keep(Plan base, Object value, Note note, BiConsumer<Object, Note> marker) {
        hasNotes = true;
        marksOf(base, value).forEach(mark -> marker.accept(mark, note));
        if (hasSharedId(base, value)) {
            synchronized (byId) {
                byId.computeIfAbsent(note.idText, id -> Collections.newSetFromMap(new WeakHashMap<>(2)))
                        .add(note);
                if (note.shown == null || Bsons.bytes(note.shown).remaining() <= RECENT_BYTES) {
                    recent.put(note.idText, note);
                }
                if (recent.size() > RECENT) {
                    recent.remove(recent.keySet().iterator().next());
                }
            }
        }
    }

    private List<Note> notesOn(Plan base, Object value) {
        return !hasNotes
                ? List.of()
                : marksOf(base, value).stream()
                        .map(notes::get)
                        .filter(note ->
                                note != null && (note.idText == null || note.idText.equals(idTextOf(base, value))))
                        .distinct()
                        .toList();
    }

    private @Nullable String sharedIdOf(Plan base, Object value) {
        return hasNotes && hasSharedId(base, value) ? idTextOf(base, value) : null;
    }

    private static boolean hasSharedId(Plan base, Object value) {
        Object id = base.isTyped() ? base.valueOf(value, Plan.ID) : null;
        return id instanceof Number || id instanceof Enum;
    }

    /**
     * Throws if to store a value would erase what its load did not show.
     *
     * @param value what the hooks have made of {@code given}
     * @param read its stored document, if that has just been read
     * @param baseline null unless only the changes from that are written
     * @param isModified whether it is what the function of {@code modify} made of a whole value
     */
    public void requireRestKept(
            Store<?> store,
            Object given,
            Object value,
            @Nullable RawBsonDocument read,
            @Nullable Baseline baseline,
            boolean isModified) {
        Plan base = store.basePlan;
        List<Note> suspects = notesOn(base, given);
        // A value that is not known to be a copy counts as one only if it has the same gap.
        boolean known = !suspects.isEmpty();
        String idText = known || isModified || baseline != null ? null : sharedIdOf(base, value);
        if (idText != null) {
            synchronized (byId) {
                suspects = List.copyOf(byId.getOrDefault(idText, Set.of()));
            }
        }
        Object stored =
                suspects.stream().anyMatch(note -> !known || note.shown != null) ? storedFor(store, value, read) : null;
        for (Note note : suspects) {
            note.choices.forEach((path, choice) -> {
                List<List<Object>> held = idsAt(base, value, path);
                if (choice.isLostIn(held)
                        && (known || (stored != null && choice.isCopiedIn(held, idsAt(base, stored, path))))) {
                    throw new IllegalStateException("Path `" + Display.line(String.join(".", path))
                            + "` was populated only in part or in another order, so saving another list in its place would erase what is stored;"
                            + " keep the list that was loaded, or use modify or updateOne");
                }
            });
            requireFieldsKept(store, note, value, stored, baseline, known);
        }
    }

    /** The same for an insert, which a repository makes of an object that was loaded without its version. */
    public void requireInsertable(Store<?> store, Object given) {
        for (Note note : notesOn(store.basePlan, given)) {
            if (note.shown != null && store.basePlan.valueOf(given, Plan.ID) != null) {
                requireFieldsKept(store, note, given, storedFor(store, given, null), null, true);
            }
        }
    }

    /** Returns the ids at a path, as one list for each object that holds its last field. */
    private static List<List<Object>> idsAt(Plan base, Object value, List<String> path) {
        List<List<Object>> lists = new ArrayList<>();
        int last = path.size() - 1;
        PathWalk.forEach(base.root(), value, path.subList(0, last), (node, holder) -> {
            List<Object> ids = new ArrayList<>();
            PathWalk.forEach(
                    node,
                    holder,
                    List.of(path.get(last)),
                    (unused, held) -> ids.add(held instanceof Ref<?> ref ? ref.id() : held));
            lists.add(ids);
        });
        return lists;
    }

    private static @Nullable Object storedFor(Store<?> store, Object value, @Nullable RawBsonDocument read) {
        Object id = store.basePlan.valueOf(value, Plan.ID);
        if (id == null) {
            throw refusal(value, Plan.ID);
        }
        RawBsonDocument current = read != null
                ? read
                : store.driver(store.settings())
                        .current(store.formsOfId(id), store.shardKeyOf(List.of(value)), new BsonDocument());
        return current == null ? null : store.codec.read(current, null);
    }

    private static void requireFieldsKept(
            Store<?> store,
            Note note,
            Object value,
            @Nullable Object current,
            @Nullable Baseline baseline,
            boolean known) {
        BsonDocument shown = note.shown;
        if (shown == null || current == null) {
            return;
        }
        BsonDocument stored = store.storedFormOf(current);
        Set<String> lacking = note.lacking;
        if (lacking == null) {
            // Another version is a conflict, which the write itself reports.
            lacking = stored.keySet().stream()
                    .filter(name -> !name.equals(store.basePlan.spec.versionKey)
                            && !Objects.equals(stored.get(name), shown.get(name)))
                    .collect(Collectors.toCollection(LinkedHashSet::new));
            note.lacking = lacking;
        }
        BsonDocument held = store.storedFormOf(value);
        for (String name : lacking) {
            boolean isLeftAlone = baseline != null && !baseline.stored().containsKey(name);
            boolean isCopied = known || Objects.equals(shown.get(name), held.get(name));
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

    /** A note must not hold the id itself, which may be what it is kept under. The notes on one id share its text, and so keep their entry. */
    private static @Nullable String idTextOf(Plan base, Object value) {
        Plan plan = base.planOf(value);
        Object id = plan.valueOf(value, Plan.ID);
        return id == null
                ? null
                : Encoder.toBson(plan.nodes[plan.slotOf(Plan.ID)], id)
                        .toString()
                        .intern();
    }

    /**
     * Returns the instances by which a value and its copies are known: itself, and its id. A number or a constant is shared by unrelated
     * values, so the other contents stand in for such an id.
     */
    private static List<Object> marksOf(Plan base, Object value) {
        List<Object> marks = new ArrayList<>(List.of(value));
        Object id = base.isTyped() ? base.valueOf(value, Plan.ID) : null;
        if (hasSharedId(base, value)) {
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
