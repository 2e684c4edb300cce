package dev.urva.integration.support;

import com.mongodb.event.CommandListener;
import com.mongodb.event.CommandStartedEvent;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.bson.BsonDocument;
import org.bson.BsonString;

/**
 * Watches the reads that may miss recent writes. A test's own query waits until it cannot. A read that a write makes must never be
 * of that kind, and is noted whether or not it happened to lag.
 */
final class LaggingReads implements CommandListener {
    private final Deployment deployment;
    private final List<String> ofWrites = new CopyOnWriteArrayList<>();

    LaggingReads(Deployment deployment) {
        this.deployment = deployment;
    }

    @Override
    public void commandStarted(CommandStartedEvent event) {
        if (deployment.everywhere() == null || !mayLag(event.getCommand())) {
            return;
        }
        if (isAskedForByTheTest()) {
            deployment.catchUp();
        } else {
            ofWrites.add(event.getCommand().toJson());
        }
    }

    private static boolean mayLag(BsonDocument command) {
        BsonDocument none = new BsonDocument();
        return !command.containsKey("autocommit")
                && (new BsonString("majority")
                                .equals(command.getDocument("readConcern", none).get("level"))
                        || new BsonString("secondary")
                                .equals(command.getDocument("$readPreference", none)
                                        .get("mode")));
    }

    /** True of a plain driver call, and of one that entered the engine by its read package. Reads and writes share the store. */
    private static boolean isAskedForByTheTest() {
        return StackWalker.getInstance()
                .walk(frames -> frames.map(StackWalker.StackFrame::getClassName)
                        .filter(name -> name.startsWith("dev.urva.")
                                && !name.startsWith(LaggingReads.class.getName())
                                && !name.contains(".internal.store."))
                        .takeWhile(name -> name.contains(".internal."))
                        .reduce((inner, outer) -> outer)
                        .map(entry -> entry.contains(".internal.read."))
                        .orElse(true));
    }

    /** Returns those that writes have made since the last call. */
    List<String> takeThoseOfWrites() {
        List<String> taken = List.copyOf(ofWrites);
        ofWrites.clear();
        return taken;
    }
}
