package dev.urva.mongo.internal.enforce;

import static java.util.Objects.requireNonNull;

import dev.urva.error.VersionConflictException;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import dev.urva.mongo.internal.guard.Preview;
import dev.urva.mongo.internal.guard.Route;
import dev.urva.mongo.internal.store.Backoff;
import dev.urva.mongo.internal.store.Store;
import dev.urva.mongo.internal.store.Wire;
import dev.urva.mongo.internal.store.Write;
import java.util.function.Function;
import org.bson.BsonDocument;
import org.jspecify.annotations.Nullable;

/** Sends a write under its guards, and after a miss finds out whether it is invalid, has no match, or may go after all. */
record GuardedWrites(Store<?> store, Wire<?> wire) {
    /** {@code sender} returns null where it matched nothing, and so does this. */
    <R> @Nullable R send(Write write, Function<Write, @Nullable R> sender) {
        Route route = write.route();
        Preview preview = requireNonNull(route.preview());
        R result = route.previewsFirst() ? null : sender.apply(write.onlyIf(route.guards()));
        for (int tries = 0; result == null; tries++) {
            Backoff.pause(tries - 1);
            Preview.Shown shown = preview.read(wire.aggregateLatest(preview.pipeline(write.filter()))
                    .map(Bsons::tree)
                    .toList());
            if (shown == null) {
                return null;
            }
            BsonDocument after = shown.after();
            if (after != null) {
                Enforcement.requireSound(store.basePlan, write, shown.before(), after);
            }
            if (tries == Backoff.MAX_TRIES) {
                throw new VersionConflictException(
                        store.collectionName, Bsons.plain(shown.before().get(Plan.ID)));
            }
            // An update that the server would refuse is sent too, for the server's own error.
            result = sender.apply(write.onlyIf(route.guardsAdmitting(shown)));
        }
        return result;
    }
}
