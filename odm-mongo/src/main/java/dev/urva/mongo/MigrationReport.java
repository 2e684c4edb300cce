package dev.urva.mongo;

import dev.urva.mongo.internal.settings.MigrationProgress;
import java.util.List;

/** What a migration has done, or in a dry run would have done. */
public final class MigrationReport {
    private final MigrationProgress progress;

    MigrationReport(MigrationProgress progress) {
        this.progress = progress;
    }

    /** {@return how many documents were read} */
    public long examinedCount() {
        return progress.examined();
    }

    /** {@return how many of them were rewritten} */
    public long migratedCount() {
        return progress.migrated();
    }

    /** {@return how many could not be mended, and were left as they were} */
    public long failedCount() {
        return progress.failed();
    }

    /** {@return the first 1,000 of those, each with its paths and causes} {@link Options#onFailure} hears of all. */
    public List<InvalidDocument> failures() {
        return progress.failures().stream().map(InvalidDocument::new).toList();
    }

    /** {@return whether the run has ended, and has read the whole collection} */
    public boolean isComplete() {
        return progress.isComplete();
    }

    @Override
    public String toString() {
        return examinedCount() + " examined, " + migratedCount() + " migrated, " + failedCount() + " failed"
                + (isComplete() ? "" : ", so far");
    }
}
