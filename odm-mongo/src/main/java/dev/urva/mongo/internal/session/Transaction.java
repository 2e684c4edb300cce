package dev.urva.mongo.internal.session;

import com.mongodb.client.ClientSession;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A transaction whose end Urva sees, so that it can put back what was saved in it. By itself it is one that a framework begins and
 * ends, whose work cannot be run again.
 */
public sealed class Transaction permits OwnTransaction {

    public final ClientSession session;
    private final Deque<Consumer<Transactions.Outcome>> listeners = new ArrayDeque<>();

    /** Why it must not commit. */
    @Nullable
    RuntimeException doom;

    public Transaction(ClientSession session) {
        this.session = session;
    }

    final void onEnd(Consumer<Transactions.Outcome> listener) {
        listeners.add(listener);
    }

    /** Tells those who wrote in it how it ended, the last first. */
    public final void tell(Transactions.Outcome end) {
        while (!listeners.isEmpty()) {
            listeners.removeLast().accept(end);
        }
    }

    /** The first failure is the cause of the later ones. */
    public final void doom(RuntimeException cause) {
        if (doom == null) {
            doom = cause;
        }
    }

    public final @Nullable RuntimeException doom() {
        return doom;
    }

    /** Aborts it unless it has come to a commit, and closes its session. */
    public final void close() {
        Interrupts.despite(session::close);
        tell(Transactions.Outcome.ABORTED);
    }
}
