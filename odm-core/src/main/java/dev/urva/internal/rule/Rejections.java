package dev.urva.internal.rule;

import java.util.List;

/** Thrown by a check that words its own errors, and may place them on paths below its own. */
public final class Rejections extends RuntimeException {
    private static final long serialVersionUID = 1L;

    /** One error; {@code segments} are property names, keys and positions below the checked value. */
    public record Rejection(List<String> segments, Rule.Wording wording) {}

    public final transient List<Rejection> all;

    public Rejections(List<Rejection> all) {
        super(null, null, false, false);
        this.all = all;
    }
}
