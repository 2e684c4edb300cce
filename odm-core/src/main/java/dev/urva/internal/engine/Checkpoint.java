package dev.urva.internal.engine;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A document's state around one write, so that the write can be taken as done, and taken back again if its transaction
 * aborts. What hooks and timestamps changed is taken back too, so that a second attempt does not hash a password twice.
 */
public final class Checkpoint {
    private final DocImpl top;
    private final Map<DocImpl, @Nullable Object[]> valuesBefore = new HashMap<>();
    private final List<Consumer<Boolean>> switches = new ArrayList<>();

    private boolean sealed;

    /** Notes the values before the pre-save hooks run. */
    public Checkpoint(DocImpl top) {
        this.top = top;
        if (top.plan.spec.hooks.isEmpty() && !top.plan.facts().hasLiveChildren) {
            valuesBefore.put(top, top.values.clone());
        } else {
            visit(top, container -> {
                if (container instanceof DocImpl doc) {
                    valuesBefore.put(doc, doc.values.clone());
                }
            });
        }
    }

    /** Notes the state that is about to be written. */
    public void seal() {
        sealed = true;
        valuesBefore.forEach((doc, before) -> {
            for (int slot = 0; slot < before.length; slot++) {
                if (before[slot] != doc.values[slot]) {
                    switches.add(edit(doc, slot, before[slot], doc.values[slot]));
                }
            }
        });
        visit(top, container -> {
            Consumer<Boolean> baseline = container.baselineSwitch();
            if (baseline != null) {
                switches.add(baseline);
            }
            if (container instanceof DocImpl doc && doc.isNew) {
                switches.add(saved -> doc.isNew = !saved);
            }
        });
    }

    /** Takes back what the hooks changed, for a save that failed before it came to a write. */
    public void abandonUnlessSealed() {
        if (!sealed) {
            seal();
            setStored(false);
        }
    }

    /** Makes the document show the write as stored, or as not stored. Edits made since are kept either way. */
    public void setStored(boolean stored) {
        for (Consumer<Boolean> each : switches) {
            each.accept(stored);
        }
    }

    private static Consumer<Boolean> edit(DocImpl doc, int slot, @Nullable Object before, @Nullable Object after) {
        return saved -> {
            if (doc.values[slot] == (saved ? before : after)) {
                doc.values[slot] = saved ? after : before;
            }
        };
    }

    private static void visit(Container container, Consumer<Container> visitor) {
        visitor.accept(container);
        container.forEachChild(child -> visit(child, visitor));
    }
}
