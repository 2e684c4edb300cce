package dev.urva.mongo.internal.index;

import com.mongodb.MongoCommandException;
import com.mongodb.MongoInterruptedException;
import dev.urva.internal.text.Display;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.bson.BsonDocument;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Builds the declared indexes that the server lacks. It drops nothing, and sends no build for one that exists. */
record IndexBuild(Catalog catalog, List<BsonDocument> declared) {
    /** Ends the name of a sparse and partial index whose own name is taken by its format 1. */
    static final String BESIDE_FORMAT_1 = "_sparse";

    static final int OPTIONS_CONFLICT = 85;

    private static final Logger LOG = LoggerFactory.getLogger("dev.urva.mongo.Model");
    private static final Duration POLL = Duration.ofMillis(200);

    void run() {
        Catalog.Listing listing;
        try {
            listing = catalog.list();
        } catch (Catalog.Forbidden mayNotList) {
            catalog.create(declared);
            return;
        }
        while (!usedIn(listing).allMatch(listing::isFinished)) {
            pause();
            listing = catalog.list();
        }
        if (listing.unfinished() == null) {
            usedIn(listing)
                    .filter(index -> IndexMatch.isSet(index.get("unique")))
                    .forEach(this::joinBuild);
        }
        warnOfDetails(listing.indexes());
        try {
            catalog.create(missingFrom(listing.indexes()));
        } catch (MongoCommandException e) {
            // Someone else may just have built an equal index under another name.
            if (e.getCode() != OPTIONS_CONFLICT || !isComplete()) {
                throw e;
            }
        }
    }

    boolean isComplete() {
        Catalog.Listing listing = catalog.list();
        return missingFrom(listing.indexes()).isEmpty() && usedIn(listing).allMatch(listing::isFinished);
    }

    private Stream<BsonDocument> usedIn(Catalog.Listing listing) {
        IndexMatch match = IndexMatch.among(listing.indexes());
        return listing.indexes().stream()
                .filter(index -> declared.stream().anyMatch(wanted -> match.doesTheJob(index, wanted)));
    }

    private void pause() {
        if (catalog.isHurried()) {
            throw catalog.blockedByTransaction(null);
        }
        try {
            Thread.sleep(POLL.toMillis());
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new MongoInterruptedException("Interrupted while waiting for indexes", e);
        }
    }

    /** Where the listing does not tell whether an index is finished, asking for it again waits until it is. */
    private void joinBuild(BsonDocument existing) {
        try {
            catalog.create(List.of(IndexMatch.toRecreate(existing)));
        } catch (Catalog.Forbidden e) {
            LOG.debug("Index `{}` is taken to be finished", Display.line(DeclaredIndexes.nameOf(existing)), e);
        }
    }

    private void warnOfDetails(List<BsonDocument> existing) {
        IndexMatch match = IndexMatch.among(existing);
        for (BsonDocument wanted : declared) {
            if (existing.stream().anyMatch(index -> match.doesTheJob(index, wanted))
                    && existing.stream().noneMatch(index -> match.matches(index, wanted))) {
                LOG.warn(
                        "Index `{}` of `{}` exists with other options than are declared; syncIndexes(dropUndeclared()) replaces it",
                        DeclaredIndexes.nameOf(wanted),
                        catalog.collection());
            }
        }
    }

    private List<BsonDocument> missingFrom(List<BsonDocument> existing) {
        IndexMatch match = IndexMatch.among(existing);
        return declared.stream()
                .filter(wanted -> existing.stream().noneMatch(index -> match.doesTheJob(index, wanted)))
                .map(wanted -> existing.stream().anyMatch(index -> isFormat1Of(wanted, index))
                        ? DeclaredIndexes.renamed(wanted, BESIDE_FORMAT_1)
                        : wanted)
                .map(match::toCreate)
                .toList();
    }

    /** Format 1 of an index that is both sparse and partial asks for its first path alone. */
    private static boolean isFormat1Of(BsonDocument wanted, BsonDocument existing) {
        List<String> paths = DeclaredIndexes.pathsOf(wanted);
        Set<Object> conditions =
                PartialFilters.conditionsOf(wanted.getDocument(DeclaredIndexes.PARTIAL, new BsonDocument()));
        if (!DeclaredIndexes.nameOf(wanted).equals(DeclaredIndexes.nameOf(existing))
                || paths.size() == 1
                || !conditions.removeAll(PartialFilters.conditionsOf(DeclaredIndexes.hasAny(paths)))) {
            return false;
        }
        conditions.addAll(PartialFilters.conditionsOf(DeclaredIndexes.hasAny(paths.subList(0, 1))));
        return conditions.equals(
                PartialFilters.conditionsOf(existing.getDocument(DeclaredIndexes.PARTIAL, new BsonDocument())));
    }
}
