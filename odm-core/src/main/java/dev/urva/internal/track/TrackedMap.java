package dev.urva.internal.track;

import dev.urva.internal.plan.MapNode;
import dev.urva.internal.plan.Miscast;
import dev.urva.internal.plan.NoValue;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.text.Display;
import java.util.AbstractSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The live value of a map path, of an object in a Mixed path, or of a document's fields outside its schema. */
final class TrackedMap extends MapNode.View implements Container {
    final MapNode node;

    private @Nullable Map<String, @Nullable Object> baseline;

    @Nullable
    Container holder;

    TrackedMap(MapNode node, Map<String, @Nullable Object> entries) {
        super(entries);
        this.node = node;
        entries.values().forEach(this::adopt);
    }

    Map<String, @Nullable Object> stored() {
        return baseline == null ? entries : baseline;
    }

    @Override
    public @Nullable Object get(@Nullable Object key) {
        return expose(node.entry(), entries.get(key));
    }

    @Override
    public boolean containsKey(@Nullable Object key) {
        return key instanceof String name && Miscast.accepted(raw(name)) != NoValue.ABSENT;
    }

    @Override
    public @Nullable Object put(String key, @Nullable Object input) {
        Object old = get(key);
        assign(key, input);
        return old;
    }

    @Override
    public @Nullable Object remove(@Nullable Object key) {
        return key instanceof String name ? put(name, NoValue.ABSENT) : null;
    }

    @Override
    public Set<Entry<String, @Nullable Object>> entrySet() {
        return new AbstractSet<>() {
            @Override
            public int size() {
                return (int) entries.values().stream()
                        .filter(value -> Miscast.accepted(value) != NoValue.ABSENT)
                        .count();
            }

            @Override
            public Iterator<Entry<String, @Nullable Object>> iterator() {
                return new Entries();
            }
        };
    }

    private final class Entries implements Iterator<Entry<String, @Nullable Object>> {
        private final Iterator<String> keys = entries.keySet().stream()
                .filter(TrackedMap.this::containsKey)
                .toList()
                .iterator();
        private @Nullable String current;

        @Override
        public boolean hasNext() {
            return keys.hasNext();
        }

        @Override
        public Entry<String, @Nullable Object> next() {
            String key = keys.next();
            current = key;
            return new SimpleEntry<>(key, get(key)) {
                @Override
                public @Nullable Object setValue(@Nullable Object input) {
                    put(key, input);
                    return super.setValue(get(key));
                }
            };
        }

        @Override
        public void remove() {
            if (current == null) {
                throw new IllegalStateException("next() must come before remove()");
            }
            assign(current, NoValue.ABSENT);
            current = null;
        }
    }

    @Override
    public @Nullable Container holder() {
        return holder;
    }

    @Override
    public Node nodeAt(String key) {
        return node.entry();
    }

    @Override
    public @Nullable Object raw(String key) {
        return entries.getOrDefault(key, NoValue.ABSENT);
    }

    @Override
    public void assign(String key, @Nullable Object input) {
        if (baseline == null) {
            baseline = new LinkedHashMap<>(entries);
        }
        if (input == NoValue.ABSENT) {
            entries.remove(key);
        } else if (Paths.isSafeKey(key) || baseline.containsKey(key)) {
            entries.put(key, admit(node.entry(), key, input, raw(key)));
        } else {
            entries.put(key, MapNode.unsafeKey(input));
        }
    }

    @Override
    public void addSwitches(List<Consumer<Boolean>> switches) {
        Map<String, @Nullable Object> before = baseline;
        if (before != null) {
            Map<String, @Nullable Object> after = new LinkedHashMap<>(entries);
            switches.add(saved -> baseline = saved ? after : before);
        }
    }

    @Override
    public String toString() {
        return Display.of(Output.redacted(this));
    }
}
