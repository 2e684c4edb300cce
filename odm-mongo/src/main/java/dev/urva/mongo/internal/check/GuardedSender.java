package dev.urva.mongo.internal.check;

import static java.util.Objects.requireNonNull;

import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import dev.urva.mongo.internal.guard.Preview;
import dev.urva.mongo.internal.guard.Route;
import dev.urva.mongo.internal.send.Retries;
import dev.urva.mongo.internal.send.WriteSender;
import dev.urva.mongo.internal.store.Store;
import dev.urva.mongo.internal.write.Write;
import dev.urva.mongo.internal.write.WriteOutcome;

/** Sends a write under its guards, and after a miss finds out whether it is invalid, has no match, or may go after all. */
final class GuardedSender {
    private GuardedSender() {}

    static WriteOutcome send(Store<?> store, CheckedWrite checked) {
        Write write = checked.write();
        Route route = checked.route();
        Preview preview = requireNonNull(route.preview());
        WriteSender sender = new WriteSender(store);
        WriteOutcome outcome = route.previewsFirst() ? WriteOutcome.MISSED : sender.send(write.onlyIf(route.guards()));
        Retries retries = new Retries(store);
        while (!outcome.isWritten()) {
            Preview.Shown shown = preview.read(store.wire(write.settings())
                    .aggregateLatest(preview.pipeline(write.filter()))
                    .map(Bsons::tree)
                    .toList());
            if (shown == null) {
                break;
            }
            if (shown.after() != null) {
                checked.requireValid(store.basePlan, shown.before(), shown.after());
            }
            // An update that the server would refuse is sent too, for the server's own error.
            outcome = sender.send(write.onlyIf(route.guardsAdmitting(shown)));
            if (!outcome.isWritten()) {
                retries.afterMiss(shown.before().get(Plan.ID));
            }
        }
        return outcome;
    }
}
