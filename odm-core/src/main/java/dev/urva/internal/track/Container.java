package dev.urva.internal.track;

import dev.urva.internal.cast.Caster;
import dev.urva.internal.plan.Miscast;
import dev.urva.internal.plan.NoValue;
import dev.urva.internal.plan.Node;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A document, list or map that tracks its changes. Each copies its contents just before its first change; that baseline is
 * what the database holds, and a save compares against it.
 */
public interface Container {
    @Nullable
    Container holder();

    /** Returns the node of a key, or null if the schema lacks it. */
    @Nullable
    Node nodeAt(String key);

    /** Returns what is under a key, which may be a {@link NoValue} or a {@link Miscast}. */
    @Nullable
    Object raw(String key);

    /** Casts input and puts it under a key; {@link NoValue#ABSENT} removes it. */
    void assign(String key, @Nullable Object input);

    /** Returns the containers that a value is or holds, outer ones first. The value may be a plain list of pushed elements. */
    static List<Container> allIn(@Nullable Object value) {
        List<Container> all = new ArrayList<>();
        if (value instanceof List<?> pushed && !(value instanceof TrackedList)) {
            pushed.forEach(item -> collect(item, all));
        } else {
            collect(value, all);
        }
        return all;
    }

    /** Tests against final classes are much cheaper than one against an interface. */
    private static void collect(@Nullable Object value, List<Container> all) {
        if (value instanceof DocImpl doc) {
            all.add(doc);
            for (Object member : doc.values) {
                collect(member, all);
            }
            collect(doc.extras, all);
        } else if (value instanceof TrackedList list) {
            all.add(list);
            list.items.forEach(item -> collect(item, all));
        } else if (value instanceof TrackedMap map) {
            all.add(map);
            map.entries.values().forEach(entry -> collect(entry, all));
        }
    }

    /** The same for documents alone. */
    static Stream<DocImpl> objectsIn(@Nullable Object value) {
        return allIn(value).stream().filter(DocImpl.class::isInstance).map(DocImpl.class::cast);
    }

    /** Adds what makes the present contents (true) or the old baseline (false) the baseline. */
    void addSwitches(List<Consumer<Boolean>> switches);

    default int level() {
        Container holder = holder();
        return holder == null ? 1 : holder.level() + 1;
    }

    default void adopt(@Nullable Object value) {
        Object child = Miscast.accepted(value);
        if (child instanceof DocImpl doc) {
            doc.holder = this;
        } else if (child instanceof TrackedList list) {
            list.holder = this;
        } else if (child instanceof TrackedMap map) {
            map.holder = this;
        }
    }

    /** Casts input that is to replace {@code old}, and returns what to hold in its place. */
    default @Nullable Object admit(Node node, Object key, @Nullable Object input, @Nullable Object old) {
        if (input == NoValue.ABSENT || (input instanceof Container && input == old)) {
            return input;
        }
        Object value = Miscast.over(cast(node, key, input), old);
        handOn(Miscast.accepted(old), value);
        adopt(value);
        PopulatedTargets.remember(this, node, input);
        if (PopulatedTargets.top(this) instanceof DocImpl doc) {
            doc.wasSet = true;
        }
        return value;
    }

    default @Nullable Object cast(Node node, Object key, @Nullable Object input) {
        return Caster.castMember(node, input, key, level());
    }

    /** Hands on from a replaced member what belongs to its replacement. */
    default void handOn(@Nullable Object old, @Nullable Object fresh) {
        SubdocumentReplacement.atPath(old, fresh);
    }

    /** Returns what a user sees of a held value: null for a gap, and the target of a populated reference. */
    default @Nullable Object expose(Node node, @Nullable Object held) {
        Object value = Miscast.visible(held);
        if (value instanceof NoValue) {
            return null;
        }
        return PopulatedTargets.follow(this, node, value);
    }
}
