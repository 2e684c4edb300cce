package dev.urva.internal.track;

import static java.util.Objects.requireNonNull;

import dev.urva.document.Doc;
import dev.urva.document.Scope;
import dev.urva.internal.cast.Caster;
import dev.urva.internal.plan.Miscast;
import dev.urva.internal.plan.NoValue;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.ObjectNode;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.ScalarNode;
import dev.urva.internal.scalar.CastException;
import dev.urva.internal.text.Display;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** Runs the defaults and setters that read other paths of their document or subdocument. */
public final class ScopedValues {
    private ScopedValues() {}

    /** Stops a function that asks for a value which is not at hand, as null would be a guess. */
    public static CastException unknown(String path, String why) {
        return new CastException("it depends on `" + Display.line(path) + "`, which " + why);
    }

    /** Completes a document: in a new one the setters of what was given run first, and then the defaults, each in the schema's order. */
    static void complete(DocImpl doc) {
        if (doc.isNew) {
            setGiven(doc, scopeOf(doc));
        }
        forEachDefaulted(doc, "", (holder, slot, path) -> {
            if (holder.values[slot] == NoValue.ABSENT && doc.isNew) {
                holder.putStored(slot, defaultOf(holder, slot));
            } else if (holder.values[slot] == NoValue.ABSENT) {
                holder.fillDefault(slot, defaultOf(holder, slot));
            }
        });
    }

    /** Takes back each default that was worked out from a path which a projection has left out. */
    public static void forgetUnfounded(Doc whole) {
        for (DocImpl doc : Container.objectsIn(whole)
                .filter(each -> !each.plan.spec.nested)
                .toList()) {
            forEachDefaulted(doc, "", (holder, slot, path) -> {
                if (holder.stored()[slot] instanceof DocImpl.Defaulted && defaultOf(holder, slot) instanceof Miscast) {
                    holder.putStored(slot, NoValue.NOT_LOADED);
                }
            });
        }
    }

    /** Visits the defaults that a loaded document has worked out for its own paths. */
    public static void forEachDefault(Doc doc, BiConsumer<String, @Nullable Object> visitor) {
        forEachDefaulted((DocImpl) doc, "", (holder, slot, path) -> {
            if (holder.stored()[slot] instanceof DocImpl.Defaulted) {
                visitor.accept(path, holder.values[slot]);
            }
        });
    }

    static @Nullable Object defaultOf(DocImpl holder, int slot) {
        Node node = holder.plan.nodes[slot];
        try {
            return Caster.cast(
                    node, requireNonNull(node.declared.scopedDefault).apply(scopeOf(holder)), holder.level());
        } catch (RuntimeException e) {
            return Miscast.of(null, e);
        }
    }

    /** Whether {@link #set} can have anything to do at a node. */
    public static boolean areSetIn(Node node) {
        return node.declared.scopedSetter != null
                || (node instanceof ObjectNode object && object.isNested() && object.plan().hasScopedValues);
    }

    /** Returns what the setters make of a cast value, or of the fields of a nested path. */
    public static @Nullable Object set(Node node, @Nullable Object value, Scope self) {
        if (value instanceof DocImpl nested && nested.plan.spec.nested) {
            setGiven(nested, self);
        }
        if (node.declared.scopedSetter == null
                || value == null
                || value instanceof NoValue
                || value instanceof Miscast) {
            return value;
        }
        try {
            Object result = node.declared.scopedSetter.apply(value, self);
            return result == null ? null : ((ScalarNode) node).type().cast(result);
        } catch (RuntimeException e) {
            return Miscast.of(value, e);
        }
    }

    /** The values of a copy have been through their setters. */
    private static void setGiven(DocImpl doc, Scope self) {
        for (int slot = 0; doc.original == null && slot < doc.values.length; slot++) {
            if (!doc.wasLeftOut(slot)) {
                doc.values[slot] = set(doc.plan.nodes[slot], doc.values[slot], self);
            }
        }
    }

    static Scope scopeOf(DocImpl holder) {
        DocImpl doc = holder.plan.spec.nested ? (DocImpl) holder.parent().orElse(holder) : holder;
        return path -> {
            Object value = Navigation.read(doc, path);
            if (value == NoValue.NOT_LOADED) {
                throw unknown(path, "was not loaded");
            }
            if (value == NoValue.ABSENT
                    && doc.plan.resolve(doc.plan.storedPath(path)).nodes().stream()
                            .anyMatch(node -> node.declared.scopedDefault != null)) {
                throw unknown(path, "gets its own default only later");
            }
            return value instanceof NoValue ? null : value;
        };
    }

    private interface SlotVisitor {
        void visit(DocImpl holder, int slot, String path);
    }

    /** Visits the slots that have such a default, in a document and in its nested paths. */
    private static void forEachDefaulted(DocImpl holder, String prefix, SlotVisitor visitor) {
        for (int slot = 0; slot < holder.values.length; slot++) {
            String path = Paths.join(prefix, holder.plan.names[slot]);
            if (holder.values[slot] instanceof DocImpl nested && nested.plan.spec.nested) {
                forEachDefaulted(nested, path, visitor);
            } else if (holder.plan.nodes[slot].declared.scopedDefault != null) {
                visitor.visit(holder, slot, path);
            }
        }
    }
}
