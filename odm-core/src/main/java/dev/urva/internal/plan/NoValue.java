package dev.urva.internal.plan;

/** What a slot holds in place of a value. Null is a value. */
public enum NoValue {
    ABSENT,
    /** Left out by a projection: the stored value, if any, is unknown. */
    NOT_LOADED
}
