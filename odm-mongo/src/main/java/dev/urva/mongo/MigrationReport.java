package dev.urva.mongo;

import dev.urva.mongo.internal.settings.MigrationProgress;
import java.util.List;

/**
 * What a migration has done, or in a dry run would have done.
 *
 * @param examinedCount how many documents were read
 * @param migratedCount how many of them were rewritten
 * @param failedCount how many could not be mended, and were left as they were
 * @param failures the first 1,000 of those, each with its paths and causes; {@link Options#onFailure} hears of all
 * @param isComplete whether the run has ended, and has read the whole collection
 */
public record MigrationReport(
        long examinedCount, long migratedCount, long failedCount, List<InvalidDocument> failures, boolean isComplete) {
    MigrationReport(MigrationProgress progress) {
        this(
                progress.examined(),
                progress.migrated(),
                progress.failed(),
                progress.failures().stream().map(InvalidDocument::new).toList(),
                progress.isComplete());
    }

    @Override
    public String toString() {
        return examinedCount() + " examined, " + migratedCount() + " migrated, " + failedCount() + " failed"
                + (isComplete() ? "" : ", so far");
    }
}
