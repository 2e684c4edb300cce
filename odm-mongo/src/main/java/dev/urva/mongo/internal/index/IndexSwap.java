package dev.urva.mongo.internal.index;

import static java.util.Objects.requireNonNull;

import com.mongodb.MongoCommandException;
import dev.urva.internal.text.Display;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import org.bson.BsonDocument;
import org.bson.BsonInt32;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/** Makes the server's indexes the declared ones. It builds before it drops, and puts back what had to go first if a build fails. */
final class IndexSwap {
    /** Ends the name of the index that keeps values unique while the real one is replaced. */
    static final String STAND_IN = "_standin";

    private static final int NAME_CONFLICT = 86;

    private final Catalog catalog;
    private final ExistingIndexes existing;
    private final List<BsonDocument> missing;
    private final List<BsonDocument> undeclared;

    IndexSwap(Catalog catalog, List<BsonDocument> declared, List<String> shardKey) {
        this.catalog = catalog;
        existing = catalog.list();
        missing =
                declared.stream().filter(wanted -> !existing.anyMatches(wanted)).toList();
        List<BsonDocument> ofShardKey = servingShardKey(existing.all(), shardKey);
        undeclared = existing.all().stream()
                .filter(index -> !ExistingIndexes.isOfIds(index)
                        && declared.stream().noneMatch(wanted -> existing.matches(index, wanted)))
                .filter(index -> !ofShardKey.contains(index)
                        || servingShardKey(missing, shardKey).stream().anyMatch(wanted -> haveOneName(index, wanted)))
                .collect(Collectors.toCollection(ArrayList::new));
    }

    /** For one index that is to take the place of some others, while all the rest stay. */
    IndexSwap(Catalog catalog, ExistingIndexes existing, BsonDocument wanted, List<BsonDocument> replaced) {
        this.catalog = catalog;
        this.existing = existing;
        missing = List.of(wanted);
        undeclared = new ArrayList<>(replaced);
    }

    /** A sharded collection needs an index that begins with its key, and uses the shortest. */
    private static List<BsonDocument> servingShardKey(List<BsonDocument> existing, List<String> key) {
        List<BsonDocument> able = existing.stream()
                .filter(index -> !key.isEmpty() && Collections.indexOfSubList(DeclaredIndexes.pathsOf(index), key) == 0)
                .filter(index ->
                        !ExistingIndexes.isSet(index.get("sparse")) && !index.containsKey(DeclaredIndexes.PARTIAL))
                .toList();
        List<BsonDocument> exact = able.stream()
                .filter(index -> DeclaredIndexes.pathsOf(index).equals(key))
                .toList();
        return exact.isEmpty() ? able : exact;
    }

    private static boolean haveOneName(BsonDocument one, BsonDocument other) {
        return DeclaredIndexes.nameOf(one).equals(DeclaredIndexes.nameOf(other));
    }

    <R> R difference(BiFunction<List<String>, List<String>, R> report) {
        return report.apply(
                missing.stream().map(DeclaredIndexes::nameOf).toList(),
                undeclared.stream().map(DeclaredIndexes::nameOf).toList());
    }

    void run() {
        missing.forEach(this::requireFreeName);
        List<BsonDocument> blocked = new ArrayList<>();
        for (BsonDocument wanted : missing) {
            // The server would take a namesake that is only hidden for the same index.
            if (undeclared.stream().anyMatch(index -> haveOneName(index, wanted) || existing.doesTheJob(index, wanted))
                    || !createsBesideOthers(existing.toCreate(wanted))) {
                blocked.add(existing.toCreate(wanted));
            }
        }
        blocked.forEach(this::replace);
        undeclared.forEach(this::drop);
    }

    private void requireFreeName(BsonDocument wanted) {
        if (existing.all().stream().anyMatch(index -> haveOneName(index, wanted) && !undeclared.contains(index))) {
            throw new IllegalStateException("The name `" + Display.line(DeclaredIndexes.nameOf(wanted))
                    + "` is taken by an index of `" + catalog.collection()
                    + "` that the shard key or another declaration needs; give the new one another with named(..)");
        }
    }

    private boolean createsBesideOthers(BsonDocument index) {
        try {
            catalog.create(List.of(index));
            return true;
        } catch (MongoCommandException e) {
            if (e.getCode() != IndexBuild.OPTIONS_CONFLICT && e.getCode() != NAME_CONFLICT) {
                throw e;
            }
            return false;
        }
    }

    private void replace(BsonDocument wanted) {
        BsonDocument standIn = standInFor(wanted);
        boolean hasStandIn = standIn != null && createsBesideOthers(standIn);
        List<BsonDocument> dropped = new ArrayList<>();
        try {
            for (BsonDocument index : undeclared) {
                if (haveOneName(index, wanted) || ExistingIndexes.areRivals(index, wanted)) {
                    drop(index);
                    dropped.add(index);
                }
            }
            catalog.create(List.of(wanted));
            undeclared.removeAll(dropped);
        } catch (RuntimeException e) {
            hasStandIn &= putBack(dropped, e);
            throw e;
        } finally {
            if (hasStandIn) {
                dropStandIn(requireNonNull(standIn));
            }
        }
    }

    /** With its directions reversed, an index is another one to the server, and refuses the same duplicates. */
    static @Nullable BsonDocument standInFor(BsonDocument wanted) {
        BsonDocument keys = wanted.getDocument(DeclaredIndexes.KEY);
        if (!ExistingIndexes.isSet(wanted.get("unique"))
                || !keys.values().stream().allMatch(BsonValue::isNumber)) {
            return null;
        }
        BsonDocument reversed = new BsonDocument();
        keys.forEach((path, direction) ->
                reversed.put(path, new BsonInt32(direction.asNumber().doubleValue() > 0 ? -1 : 1)));
        return DeclaredIndexes.renamed(wanted, STAND_IN).append(DeclaredIndexes.KEY, reversed);
    }

    private boolean putBack(List<BsonDocument> dropped, RuntimeException failure) {
        try {
            catalog.create(dropped.stream().map(ExistingIndexes::toRecreate).toList());
            return true;
        } catch (RuntimeException e) {
            // The server's own message may quote a stored value.
            String lost = "These indexes of `" + catalog.collection() + "` were dropped and could not be put back: "
                    + dropped;
            Catalog.LOG.error("{} ({})", Display.line(lost), e.getClass().getSimpleName());
            failure.addSuppressed(new IllegalStateException(lost));
            return false;
        }
    }

    /** One that an interrupted run left behind is among the undeclared too. */
    private void dropStandIn(BsonDocument standIn) {
        catalog.drop(DeclaredIndexes.nameOf(standIn));
        undeclared.removeIf(index -> haveOneName(index, standIn));
    }

    private void drop(BsonDocument index) {
        Catalog.LOG.info(
                "Dropping index `{}` of `{}`", Display.line(DeclaredIndexes.nameOf(index)), catalog.collection());
        catalog.drop(DeclaredIndexes.nameOf(index));
    }
}
