package dev.urva.mongo.internal.settings;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How far a migration has come.
 *
 * @param failures the first of those that failed
 */
public record MigrationProgress(long examined, long migrated, long failed, List<Failure> failures, boolean isComplete) {
    /** A document that was left as it was. */
    public record Failure(@Nullable Object id, RuntimeException cause) {}
}
