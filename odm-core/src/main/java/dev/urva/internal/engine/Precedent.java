package dev.urva.internal.engine;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What a mapped object's stored document holds already, and what therefore is not held to the rules for new input. */
public final class Precedent {
    public static final Precedent NONE = new Precedent(null, null);

    private final @Nullable Plan plan;
    private final @Nullable Object loaded;
    private @Nullable Set<Object> found;

    /** {@code loaded} is the stored document as the class reads it; it is looked into only if a question comes up. */
    public Precedent(@Nullable Plan plan, @Nullable Object loaded) {
        this.plan = plan;
        this.loaded = loaded;
    }

    /** Whether a map has this key, which no path can address. */
    boolean hasKey(String key) {
        return found().contains(key);
    }

    /** Whether a path that a pre-save hook rewrites has this value: a hash, say, which is no password. */
    boolean hasRewritten(Node node, @Nullable Object value) {
        return !found().isEmpty()
                && value != null
                && !(value instanceof Gap || value instanceof Miscast)
                && found().contains(List.of(node, node.toBson(value)));
    }

    private Set<Object> found() {
        if (plan == null) {
            return Set.of();
        }
        if (found == null) {
            Set<Object> all = new HashSet<>();
            Instances.forEachValue(plan.root(), loaded, (node, value) -> {
                if (node.declared.rewrittenOnSave) {
                    all.add(List.of(node, node.toBson(value)));
                }
                if (node instanceof MapNode) {
                    MapNode.entries(value).keySet().stream()
                            .map(MapNode::keyText)
                            .filter(key -> !Paths.isSafeKey(key))
                            .forEach(all::add);
                }
            });
            found = all;
        }
        return found;
    }
}
