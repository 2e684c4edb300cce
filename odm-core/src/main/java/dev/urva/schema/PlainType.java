package dev.urva.schema;

/**
 * A path whose type has no rules of its own.
 *
 * @param <V> the type of the path's values
 */
public final class PlainType<V> extends PathType<V, PlainType<V>> {
    PlainType(PathSpec spec) {
        super(spec, PlainType::new);
    }
}
