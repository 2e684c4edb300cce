package dev.urva.mongo.internal.index;

import com.mongodb.MongoCommandException;
import com.mongodb.MongoInterruptedException;
import dev.urva.internal.text.Display;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.bson.BsonDocument;

/** Builds the declared indexes that the server lacks. It drops nothing, and sends no build for one that exists. */
record IndexBuild(Catalog catalog, List<BsonDocument> declared) {
    /** Ends the name of a sparse and partial index whose own name is taken by its format 1. */
    static final String BESIDE_FORMAT_1 = "_sparse";

    static final int OPTIONS_CONFLICT = 85;

    private static final Duration POLL = Duration.ofMillis(200);

    void run() {
        ExistingIndexes existing;
        try {
            existing = catalog.list();
        } catch (Catalog.Forbidden mayNotList) {
            catalog.create(declared);
            return;
        }
        while (!usedIn(existing).allMatch(existing::isFinished)) {
            pause();
            existing = catalog.list();
        }
        if (existing.unfinished() == null) {
            usedIn(existing)
                    .filter(index -> ExistingIndexes.isSet(index.get("unique")))
                    .forEach(this::joinBuild);
        }
        warnOfDetails(existing);
        try {
            catalog.create(missingFrom(existing));
        } catch (MongoCommandException e) {
            // Someone else may just have built an equal index under another name.
            if (e.getCode() != OPTIONS_CONFLICT || !isComplete()) {
                throw e;
            }
        }
    }

    boolean isComplete() {
        ExistingIndexes existing = catalog.list();
        return missingFrom(existing).isEmpty() && usedIn(existing).allMatch(existing::isFinished);
    }

    private Stream<BsonDocument> usedIn(ExistingIndexes existing) {
        return existing.all().stream()
                .filter(index -> declared.stream().anyMatch(wanted -> existing.doesTheJob(index, wanted)));
    }

    private void pause() {
        if (catalog.isHurried()) {
            throw catalog.blockedByTransaction(null);
        }
        try {
            Thread.sleep(POLL.toMillis());
        } catch (InterruptedException e) {
            throw interrupted(e);
        }
    }

    static RuntimeException interrupted(InterruptedException cause) {
        Thread.currentThread().interrupt();
        return new MongoInterruptedException("Interrupted while waiting for indexes", cause);
    }

    /** Where the listing does not tell whether an index is finished, asking for it again waits until it is. */
    private void joinBuild(BsonDocument existing) {
        try {
            catalog.create(List.of(ExistingIndexes.toRecreate(existing)));
        } catch (Catalog.Forbidden e) {
            Catalog.LOG.debug("Index `{}` is taken to be finished", Display.line(DeclaredIndexes.nameOf(existing)), e);
        }
    }

    private void warnOfDetails(ExistingIndexes existing) {
        for (BsonDocument wanted : declared) {
            if (existing.anyDoesTheJob(wanted) && !existing.anyMatches(wanted)) {
                Catalog.LOG.warn(
                        "Index `{}` of `{}` exists with other options than are declared; syncIndexes(dropUndeclared()) replaces it",
                        DeclaredIndexes.nameOf(wanted),
                        catalog.collection());
            }
        }
    }

    private List<BsonDocument> missingFrom(ExistingIndexes existing) {
        return declared.stream()
                .filter(wanted -> !existing.anyDoesTheJob(wanted))
                .map(wanted -> existing.all().stream().anyMatch(index -> isFormat1Of(wanted, index))
                        ? DeclaredIndexes.renamed(wanted, BESIDE_FORMAT_1)
                        : wanted)
                .map(existing::toCreate)
                .toList();
    }

    /** Format 1 of an index that is both sparse and partial asks for its first path alone. */
    private static boolean isFormat1Of(BsonDocument wanted, BsonDocument existing) {
        List<String> paths = DeclaredIndexes.pathsOf(wanted);
        Set<Object> conditions = ExistingIndexes.partialFilterOf(wanted);
        if (!DeclaredIndexes.nameOf(wanted).equals(DeclaredIndexes.nameOf(existing))
                || paths.size() == 1
                || !conditions.removeAll(ExistingIndexes.conditionsOf(DeclaredIndexes.hasAny(paths)))) {
            return false;
        }
        conditions.addAll(ExistingIndexes.conditionsOf(DeclaredIndexes.hasAny(paths.subList(0, 1))));
        return conditions.equals(ExistingIndexes.partialFilterOf(existing));
    }
}
