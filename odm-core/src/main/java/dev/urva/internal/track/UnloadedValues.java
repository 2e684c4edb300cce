package dev.urva.internal.track;

import dev.urva.internal.plan.NoValue;
import dev.urva.internal.text.Display;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Refuses the edits that would erase a stored value which was not loaded, or hand it to someone else. */
final class UnloadedValues {
    private UnloadedValues() {}

    /** Returns the refusal for a subdocument that was given another id in place, or null. */
    static @Nullable RuntimeException ofRenamed(TrackedObject doc, String path) {
        return SubdocumentReplacement.hasNewId(doc) && !Selection.isWhole(doc)
                ? new IllegalStateException(
                        "Path `" + Display.line(path)
                                + "` was loaded only in part, and another id would hand the rest to someone else; load all of it, or set the whole subdocument")
                : null;
    }

    /** Throws if a value holds a subdocument that has moved there from elsewhere in its document, without what was not loaded. */
    static void requireMovedWhole(@Nullable Object value, String path) {
        if (Container.objectsIn(value).anyMatch(doc -> doc.isNew && hasLeftSomethingBehind(doc))) {
            throw new IllegalStateException("The subdocument that has moved to `" + Display.line(path)
                    + "` was loaded only in part, so the move would erase the rest; load all of it, or use updateOne");
        }
    }

    private static boolean hasLeftSomethingBehind(TrackedObject copy) {
        TrackedObject source = copy;
        while (source != null && source.isNew) {
            source = source.original == null ? null : source.original.get();
        }
        if (source == null || PopulatedTargets.top(source) != PopulatedTargets.top(copy)) {
            return false;
        }
        @Nullable Object[] before = source.values;
        return IntStream.range(0, before.length)
                        .anyMatch(slot -> before[slot] == NoValue.NOT_LOADED && copy.values[slot] == NoValue.ABSENT)
                && Container.objectsIn(PopulatedTargets.top(copy)).noneMatch(source::isSameAs);
    }
}
