package dev.urva.internal.rule;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** Thrown by a check that words its own errors, and may place them on paths below its own. */
public final class Rejections extends RuntimeException {
    private static final long serialVersionUID = 1L;

    /**
     * One error.
     *
     * @param segments property names, keys and positions below the checked value
     * @param found null if the error is of the rule's own kind, and its value is the one at that path
     */
    public record Rejection(
            List<String> segments,
            Rule.Wording wording,
            @Nullable Found found) {
        public Rejection(List<String> segments, Rule.Wording wording) {
            this(segments, wording, null);
        }
    }

    /** What another rule, which the check has run, has refused. */
    public record Found(
            String kind, @Nullable Object value, @Nullable RuntimeException reason, boolean isSensitive) {}

    public final transient List<Rejection> all;

    public Rejections(List<Rejection> all) {
        super(null, null, false, false);
        this.all = all;
    }

    /** Ends a check: returns true if there are none, and otherwise throws them. */
    public static boolean passIfNone(List<Rejection> all) {
        if (!all.isEmpty()) {
            throw new Rejections(all);
        }
        return true;
    }
}
