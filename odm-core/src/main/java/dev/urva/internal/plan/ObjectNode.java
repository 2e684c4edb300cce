package dev.urva.internal.plan;

import dev.urva.document.Doc;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A path that holds a subdocument, a nested path's fields or a mapped object; also the document itself. */
public final class ObjectNode extends Node {
    private final Supplier<Plan> source;
    private final boolean nested;
    private volatile @Nullable Plan plan;

    /** The plan is fetched on first use, so that it may contain this node. */
    public ObjectNode(Declaration declared, Supplier<Plan> source, boolean nested) {
        super(declared, nested ? "Nested" : "Embedded", nested ? "Object" : "Embedded", Object.class);
        this.source = source;
        this.nested = nested;
    }

    public Plan plan() {
        Plan known = plan;
        if (known == null) {
            known = source.get();
            plan = known;
        }
        return known;
    }

    public boolean isNested() {
        return nested;
    }

    @Override
    public String label() {
        return valueType() == Doc.class ? super.label() : valueType().getSimpleName();
    }

    @Override
    public Class<?> valueType() {
        return plan().valueType();
    }

    @Override
    public boolean adjusts() {
        return plan().summary().adjusts;
    }
}
