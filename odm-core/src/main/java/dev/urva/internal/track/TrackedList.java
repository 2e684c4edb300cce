package dev.urva.internal.track;

import dev.urva.internal.plan.ArrayNode;
import dev.urva.internal.plan.NoValue;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.ScalarNode;
import dev.urva.internal.text.Display;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.RandomAccess;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The live value of an array path. */
final class TrackedList extends ArrayNode.View implements Container, RandomAccess {

    final ArrayNode node;

    /** Whether a projection left whole elements out, so that positions are unknown. */
    boolean lacksElements;

    /** What readers get in place of this list, where a populate has chosen or ordered its targets. */
    @Nullable
    List<Object> shown;

    private @Nullable List<@Nullable Object> baseline;

    @Nullable
    Container holder;

    /** The stored subdocuments by id, once one with an id has been added. */
    private @Nullable Map<Object, DocImpl> storedById;

    TrackedList(ArrayNode node, List<@Nullable Object> items) {
        super(items);
        this.node = node;
        if (!(node.element() instanceof ScalarNode)) {
            items.forEach(this::adopt);
        }
    }

    List<@Nullable Object> stored() {
        return baseline == null ? items : baseline;
    }

    private List<@Nullable Object> edit() {
        shown = null;
        if (baseline == null) {
            baseline = new ArrayList<>(items);
        }
        return items;
    }

    @Override
    public int size() {
        return items.size();
    }

    @Override
    public @Nullable Object get(int index) {
        return expose(node.element(), items.get(index));
    }

    @Override
    public @Nullable Object set(int index, @Nullable Object input) {
        Object old = get(index);
        edit().set(index, isMember(input) ? input : admit(node.element(), index, input, items.get(index)));
        return old;
    }

    @Override
    public void add(int index, @Nullable Object input) {
        edit().add(index, isMember(input) ? input : admit(node.element(), index, input, NoValue.ABSENT));
        modCount++;
    }

    /** A position says nothing of who is there: an element is known by its id, or by what it has in common with the one it replaces. */
    @Override
    public void handOn(@Nullable Object old, @Nullable Object fresh) {
        Object id = SubdocumentReplacement.givenIdOf(fresh);
        DocImpl namesake = id == null || id.equals(SubdocumentReplacement.givenIdOf(old))
                ? null
                : storedById().get(id);
        SubdocumentReplacement.amongElements(
                Collections.singletonList(namesake != null ? namesake : old), Collections.singletonList(fresh));
    }

    private Map<Object, DocImpl> storedById() {
        if (storedById == null) {
            storedById = new HashMap<>();
            for (Object item : stored()) {
                Object id = SubdocumentReplacement.givenIdOf(item);
                if (id != null && item instanceof DocImpl doc) {
                    storedById.putIfAbsent(id, doc);
                }
            }
        }
        return storedById;
    }

    /** A subdocument that moves within the list stays the same object. */
    private boolean isMember(@Nullable Object input) {
        return input instanceof Container child && child.holder() == this;
    }

    @Override
    public @Nullable Object remove(int index) {
        Object old = get(index);
        edit().remove(index);
        modCount++;
        return old;
    }

    // The inherited bulk operations are quadratic, and would write back what readers see in place of what is held.

    @Override
    public boolean removeIf(Predicate<? super @Nullable Object> filter) {
        modCount++;
        return edit().removeIf(item -> filter.test(expose(node.element(), item)));
    }

    @Override
    protected void removeRange(int from, int to) {
        edit().subList(from, to).clear();
        modCount++;
    }

    @Override
    public void sort(@Nullable Comparator<? super @Nullable Object> order) {
        @SuppressWarnings("unchecked") // As in any list, natural order needs comparable elements.
        Comparator<? super @Nullable Object> by =
                order != null ? order : (a, b) -> ((Comparable<Object>) a).compareTo(b);
        edit().sort((a, b) -> by.compare(expose(node.element(), a), expose(node.element(), b)));
        modCount++;
    }

    @Override
    public @Nullable Container holder() {
        return holder;
    }

    @Override
    public Node nodeAt(String key) {
        return node.element();
    }

    @Override
    public @Nullable Object raw(String key) {
        int index = Paths.index(key);
        return index >= 0 && index < items.size() ? items.get(index) : NoValue.ABSENT;
    }

    @Override
    public void assign(String key, @Nullable Object input) {
        int index = Paths.index(key);
        if (index < 0) {
            throw new IllegalArgumentException("`" + Display.line(key) + "` is not a position in an array");
        }
        if (shown != null) {
            throw new IllegalStateException(
                    "This array shows a choice of its targets, so a position is ambiguous; push to it, or load it without those options");
        }
        if (index < size()) {
            set(index, input == NoValue.ABSENT ? null : input);
        } else if (input != NoValue.ABSENT) {
            edit().addAll(Collections.nCopies(index - size(), null));
            add(input);
        }
    }

    @Override
    public void addSwitches(List<Consumer<Boolean>> switches) {
        List<@Nullable Object> before = baseline;
        if (before != null) {
            List<@Nullable Object> after = new ArrayList<>(items);
            switches.add(saved -> {
                baseline = saved ? after : before;
                storedById = null;
            });
        }
    }

    @Override
    public String toString() {
        return Display.of(Output.redacted(this));
    }
}
