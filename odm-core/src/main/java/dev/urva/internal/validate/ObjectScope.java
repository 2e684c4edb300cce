package dev.urva.internal.validate;

import dev.urva.document.Doc;
import dev.urva.document.Scope;
import dev.urva.internal.plan.Miscast;
import dev.urva.internal.plan.NoValue;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.walk.Contents;
import org.jspecify.annotations.Nullable;

/** Reads a mapped object by dotted path. */
public record ObjectScope(Node node, @Nullable Object value) implements Scope {
    /** Returns the {@code self} of an object's validators. A document is its own. */
    public static Scope of(Node node, Object holder) {
        return holder instanceof Doc doc ? doc : new ObjectScope(node, holder);
    }

    @Override
    public @Nullable Object get(String path) {
        Node at = node;
        Object current = value;
        for (String segment : Paths.split(path)) {
            Contents contents = Contents.of(at, current instanceof Miscast bad ? bad.partial() : current);
            if (contents == null) {
                return null;
            }
            int index = contents.plan() != null ? contents.plan().slotOfInput(segment) : contents.indexOf(segment);
            if (index < 0) {
                return null;
            }
            at = contents.nodeAt(index);
            current = contents.values().get(index);
        }
        return current instanceof NoValue || current instanceof Miscast ? null : current;
    }
}
