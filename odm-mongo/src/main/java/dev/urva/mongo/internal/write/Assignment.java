package dev.urva.mongo.internal.write;

import dev.urva.internal.plan.NoValue;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.ResolvedPath;
import org.jspecify.annotations.Nullable;

/**
 * A cast value in an update, which update validators can check.
 *
 * @param isElement whether it is added to or removed from the array at the path, and so is not the path's value
 * @param value the value, or {@link NoValue#ABSENT} for an unset path
 */
public record Assignment(
        String path,
        ResolvedPath target,
        Node node,
        @Nullable Object value,
        boolean isElement) {}
