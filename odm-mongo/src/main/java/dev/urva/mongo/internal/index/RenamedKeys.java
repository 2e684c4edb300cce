package dev.urva.mongo.internal.index;

import com.mongodb.MongoServerException;
import dev.urva.internal.path.StoredPaths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.text.Display;
import dev.urva.mongo.internal.filter.Clauses;
import java.util.List;
import org.bson.BsonBoolean;
import org.bson.BsonDocument;
import org.bson.BsonNull;
import org.jspecify.annotations.Nullable;

/**
 * Unique indexes on fields that have former names. An index knows one name, and takes a document that has the other for a null. So
 * until the collection is migrated, it would refuse valid writes and admit twins.
 */
record RenamedKeys(Catalog catalog, Plan plan, List<BsonDocument> declared) {
    /** Ends the name of an index on a former name that passes over the documents without it. */
    private static final String SUFFIX = "_former";

    /** A migration must come before the model's writes. */
    static final class Unmigrated extends IllegalStateException {
        private static final long serialVersionUID = 1L;

        Unmigrated(String message) {
            super(message);
        }
    }

    void requireMigrated() {
        Unmigrated refusal = refusal();
        if (refusal != null) {
            throw refusal;
        }
    }

    /** Returns why the model may not write yet, or null if it may. */
    @Nullable
    Unmigrated refusal() {
        Unmigrated refusal = ofDocuments();
        return refusal != null ? refusal : ofIndexes();
    }

    /** Returns the declared unique indexes that have a key with a former name. */
    List<BsonDocument> renamed() {
        return declared.stream()
                .filter(index -> plan.summary().hasFormerNames
                        && ExistingIndexes.isSet(index.get("unique"))
                        && !renamedKeysOf(index).isEmpty())
                .toList();
    }

    private List<String> renamedKeysOf(BsonDocument index) {
        return DeclaredIndexes.pathsOf(index).stream()
                .filter(path -> !StoredPaths.former(plan, path).isEmpty())
                .toList();
    }

    /** Null unless a declared unique index would miss a stored value. */
    @Nullable
    Unmigrated ofDocuments() {
        for (BsonDocument index : renamed()) {
            for (String path : DeclaredIndexes.pathsOf(index)) {
                for (String former : StoredPaths.former(plan, path)) {
                    if (catalog.hasDocument(Clauses.exists(former, true).append(path, BsonNull.VALUE))) {
                        return new Unmigrated("Some documents in `" + catalog.collection() + "` have path `"
                                + Display.line(path) + "` under its former name `" + former
                                + "`, where its unique index cannot see it; call migrate() before any other write,"
                                + " and delete the documents that it reports or mend them with its function");
                    }
                }
            }
        }
        return null;
    }

    /** Null unless an index from before the rename would take today's documents for duplicates. */
    private @Nullable Unmigrated ofIndexes() {
        for (BsonDocument index : existing().all()) {
            if (!formerKeysOf(index).isEmpty()) {
                return new Unmigrated("The unique index `" + Display.line(DeclaredIndexes.nameOf(index)) + "` of `"
                        + catalog.collection() + "` is on a former name, so it takes new documents for duplicates;"
                        + " call migrate() before any other write, or drop that index");
            }
        }
        return null;
    }

    /** Replaces each such index by one that still holds for the documents of an older release, and guards today's names with stand-ins. */
    void beginMigration() {
        ExistingIndexes existing = existing();
        for (BsonDocument index : existing.all()) {
            List<String> former = formerKeysOf(index);
            if (!former.isEmpty()) {
                new IndexSwap(
                                catalog,
                                existing,
                                onlyWith(former.subList(0, 1), ExistingIndexes.toRecreate(index), SUFFIX),
                                List.of(index))
                        .run();
            }
        }
        for (BsonDocument index : renamed()) {
            BsonDocument standIn = IndexSwap.standInFor(index);
            if (standIn == null || UniqueByValue.is(index) || existing.anyDoesTheJob(index)) {
                continue;
            }
            try {
                catalog.create(List.of(onlyWith(renamedKeysOf(index), standIn, "")));
            } catch (MongoServerException | Catalog.Forbidden e) {
                // The migration may be what removes the twins.
                Catalog.LOG.warn(
                        "The migration of `{}` cannot report duplicates of {}, as no index could be built",
                        catalog.collection(),
                        renamedKeysOf(index));
            }
        }
    }

    /** Drops each stand-in whose declared one exists. */
    void endMigration() {
        ExistingIndexes existing = existing();
        for (BsonDocument index : renamed()) {
            String name = DeclaredIndexes.nameOf(index) + IndexSwap.STAND_IN;
            if (existing.anyDoesTheJob(index)
                    && existing.all().stream().map(DeclaredIndexes::nameOf).anyMatch(name::equals)) {
                try {
                    catalog.drop(name);
                } catch (Catalog.Forbidden e) {
                    // The migration is done, and the stand-in refuses nothing that the declared index allows.
                    Catalog.LOG.warn("The index `{}` is no longer needed. {}", name, e.getMessage());
                }
            }
        }
    }

    /** Returns an index that passes over the documents which lack some paths. */
    private static BsonDocument onlyWith(List<String> paths, BsonDocument index, String suffix) {
        BsonDocument relaxed = DeclaredIndexes.renamed(index, suffix);
        BsonDocument partial = index.getDocument(DeclaredIndexes.PARTIAL, new BsonDocument());
        relaxed.remove("sparse");
        return partial.isEmpty() && DeclaredIndexes.pathsOf(index).size() == 1
                ? relaxed.append("sparse", BsonBoolean.TRUE)
                : relaxed.append(
                        DeclaredIndexes.PARTIAL,
                        paths.stream().map(path -> Clauses.exists(path, true)).reduce(partial, Clauses::both));
    }

    private ExistingIndexes existing() {
        try {
            return plan.summary().hasFormerNames ? catalog.list() : new ExistingIndexes(List.of(), null);
        } catch (Catalog.Forbidden mayNotList) {
            return new ExistingIndexes(List.of(), null);
        }
    }

    /** Returns the former names among the keys of a unique index; none if it leaves out the documents that lack them. */
    private List<String> formerKeysOf(BsonDocument index) {
        if (!ExistingIndexes.isSet(index.get("unique"))) {
            return List.of();
        }
        List<String> paths = DeclaredIndexes.pathsOf(index);
        List<String> former = paths.stream().filter(this::isFormer).toList();
        boolean leavesOut = (ExistingIndexes.isSet(index.get("sparse")) && former.equals(paths))
                || Clauses.of(index.getDocument(DeclaredIndexes.PARTIAL, new BsonDocument()))
                        .anyMatch(clause -> isFormer(clause.getFirstKey()));
        return leavesOut ? List.of() : former;
    }

    private boolean isFormer(String path) {
        return !path.startsWith("$")
                && StoredPaths.former(plan, StoredPaths.today(plan, path)).contains(path);
    }
}
