package dev.urva.mongo;

import com.mongodb.MongoException;
import com.mongodb.MongoTimeoutException;
import com.mongodb.client.ClientSession;
import dev.urva.internal.engine.Changes;
import dev.urva.internal.engine.Checkpoint;
import dev.urva.internal.engine.DocImpl;
import dev.urva.internal.engine.Node;
import dev.urva.internal.engine.Plan;
import dev.urva.mongo.internal.FilterCaster;
import dev.urva.mongo.internal.driver.ServerErrors;
import dev.urva.mongo.internal.driver.Store;
import dev.urva.mongo.internal.driver.Transactions;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.bson.BsonDocument;
import org.bson.RawBsonDocument;
import org.jspecify.annotations.Nullable;

/**
 * A document's write until its outcome is certain. After a lost connection, or in a transaction that the caller runs, that
 * may be never; the next save then looks at the stored document first, so that nothing is lost or applied twice.
 */
final class PendingWrite {
    private final Store<?> store;
    private final DocImpl doc;
    private final Checkpoint checkpoint;

    /** Null for an insert, which shows in the document being there. */
    private final @Nullable Changes changes;

    private final @Nullable PendingWrite earlier;
    private final @Nullable ClientSession session;
    private Predicate<BsonDocument> evidence = stored -> true;
    private long transactionNumber = -1;

    private PendingWrite(Store<?> store, DocImpl doc, Checkpoint checkpoint, @Nullable Changes changes) {
        this.store = store;
        this.doc = doc;
        this.checkpoint = checkpoint;
        this.changes = changes;
        this.earlier = (PendingWrite) doc.pendingWrite();
        this.session = store.session();
        checkpoint.seal();
    }

    static PendingWrite ofInsert(Store<?> store, DocImpl doc, Checkpoint checkpoint) {
        return new PendingWrite(store, doc, checkpoint, null);
    }

    static PendingWrite ofUpdate(Store<?> store, DocImpl doc, Checkpoint checkpoint, Changes changes) {
        return new PendingWrite(store, doc, checkpoint, changes);
    }

    void around(Runnable write) {
        try {
            write.run();
        } catch (RuntimeException e) {
            failed(ServerErrors.mayHaveLanded(e));
            if (doc.pendingWrite() == this && !(e instanceof MongoTimeoutException)) {
                lookNow(e);
            }
            throw e;
        }
        succeeded();
    }

    void succeeded() {
        if (session != null && session.hasActiveTransaction()) {
            keep();
            transactionNumber = session.getServerSession().getTransactionNumber();
            store.backend.transactions().onEnd(session, outcome -> {
                if (outcome != Transactions.Outcome.COMMITTED) {
                    checkpoint.setStored(false);
                }
                if (outcome != Transactions.Outcome.UNKNOWN) {
                    doc.setPendingWrite(null);
                }
            });
        }
        checkpoint.setStored(true);
    }

    void failed(boolean mayHaveLanded) {
        // In a transaction, a failed command takes everything with it.
        if (mayHaveLanded && !Transactions.isActive(session)) {
            keep();
        }
        checkpoint.setStored(false);
    }

    private void keep() {
        if (changes != null) {
            evidence = ChangeCommands.evidenceOf(changes);
        }
        doc.setPendingWrite(this);
    }

    /** Makes the document's state true at once, if the server can be reached. The note stays, as a write can still be rolled back. */
    private void lookNow(RuntimeException failure) {
        try {
            look(store);
        } catch (MongoException e) {
            failure.addSuppressed(e);
        }
    }

    /** Settles the document's last write, unless that belongs to the transaction which is still running. */
    static void settle(Store<?> store, DocImpl doc) {
        if (!(doc.pendingWrite() instanceof PendingWrite pending)) {
            return;
        }
        ClientSession session = store.session();
        boolean running = session != null
                && session == pending.session
                && session.hasActiveTransaction()
                && session.getServerSession().getTransactionNumber() == pending.transactionNumber;
        if (running) {
            return;
        }
        pending.look(store);
        doc.setPendingWrite(null);
    }

    /** The writes of one transaction all landed, or none did. */
    private void look(Store<?> through) {
        List<PendingWrite> newestFirst =
                Stream.iterate(this, Objects::nonNull, write -> write.earlier).toList();
        Node idNode = doc.plan().resolve(Plan.ID).node();
        if (idNode == null) {
            return;
        }
        RawBsonDocument stored = through.wire(through.settings())
                .current(new BsonDocument(Plan.ID, FilterCaster.exactly(idNode.toBson(doc.id()))));
        boolean landed =
                stored != null && (newestFirst.get(newestFirst.size() - 1).changes == null || evidence.test(stored));
        for (int i = 0; i < newestFirst.size(); i++) {
            newestFirst.get(landed ? newestFirst.size() - 1 - i : i).checkpoint.setStored(landed);
        }
    }
}
