package dev.urva.internal.engine;

import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Hands what the schema does not cover, or must not change, from a replaced value to its replacement. */
final class Succession {
    private Succession() {}

    static void carryOver(@Nullable Object old, @Nullable Object fresh) {
        if (old instanceof DocImpl before
                && fresh instanceof DocImpl after
                && before.plan == after.plan
                && !hasOtherId(before, after)) {
            carryFields(before, after);
        } else if (old instanceof TrackedMap before && fresh instanceof TrackedMap after) {
            after.entries.forEach((key, value) -> carryOver(before.entries.get(key), value));
        } else if (old instanceof TrackedList before && fresh instanceof TrackedList after) {
            Map<Object, DocImpl> byId = new HashMap<>();
            for (Object item : before.items) {
                if (item instanceof DocImpl doc && doc.id() != null) {
                    byId.put(doc.id(), doc);
                }
            }
            for (Object item : after.items) {
                if (item instanceof DocImpl doc) {
                    carryOver(byId.get(doc.id()), doc);
                }
            }
        }
    }

    private static boolean hasOtherId(DocImpl before, DocImpl after) {
        return after.generatedId == null && after.id() != null && !Objects.equals(before.id(), after.id());
    }

    private static void carryFields(DocImpl before, DocImpl after) {
        for (int slot = 0; slot < after.values.length; slot++) {
            Object old = before.values[slot];
            boolean unseen = after.values[slot] == Gap.ABSENT
                    && (old == Gap.NOT_LOADED || (old instanceof Miscast bad && bad.stored() != null));
            if (unseen || before.isLocked(slot)) {
                after.values[slot] = old;
                after.adopt(old);
            } else {
                carryOver(old, after.values[slot]);
            }
        }
        after.isNew = before.isNew;
        if (before.extras != null && before.plan.spec.unknown != Blueprint.Unknown.KEEP) {
            before.extras.entries.forEach(after.openExtras().entries::putIfAbsent);
        }
    }
}
