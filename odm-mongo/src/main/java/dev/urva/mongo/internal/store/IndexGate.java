package dev.urva.mongo.internal.store;

import dev.urva.mongo.internal.index.Catalog;
import dev.urva.mongo.internal.index.IndexKeeper;
import dev.urva.mongo.internal.session.Transactions;

/**
 * Holds writes back until the automatic indexes exist. A build waits for every transaction that has touched the collection, and
 * other writers queue behind it, so inside such a transaction it gets one short try and no more.
 */
public record IndexGate(Store<?> store) {
    private boolean mayHoldLocks() {
        return Transactions.mayHoldLocks(store.session());
    }

    /** Returns the collection's catalog, for commands that the caller asked for. */
    public Catalog catalog() {
        Catalog catalog = store.indexes.catalog();
        return mayHoldLocks() ? catalog.hurried() : catalog;
    }

    /** Builds ahead of need. A failure is left for the model's next write to throw. */
    public void prepare() {
        if (!store.indexes.isReady()) {
            store.indexes.tryBuild(mayHoldLocks());
        }
    }

    public void await() {
        IndexKeeper indexes = store.indexes;
        if (indexes.isReady()) {
            return;
        }
        if (!mayHoldLocks()) {
            indexes.await();
            return;
        }
        prepare();
        if (indexes.isReady() || indexes.findsAllBuilt()) {
            return;
        }
        throw !store.backend.transactions().isRepeatable(store.session())
                ? indexes.lastFailure()
                : store.backend
                        .transactions()
                        .restartAfter(
                                store.session(),
                                indexes::await,
                                "The transaction begins again once the indexes of `" + store.collectionName
                                        + "` are built");
    }
}
