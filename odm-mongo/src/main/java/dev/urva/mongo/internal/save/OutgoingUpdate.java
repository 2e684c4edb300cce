package dev.urva.mongo.internal.save;

import dev.urva.mongo.internal.filter.Clauses;
import dev.urva.mongo.internal.guard.Route;
import dev.urva.mongo.internal.store.Arrival;
import dev.urva.mongo.internal.store.Write;
import org.jspecify.annotations.Nullable;

/** The update of a save, as it is first worked out. */
record OutgoingUpdate(Updater updater, ValueToSave toSave, SaveUpdate draft) implements Outgoing {
    @Override
    public Object send() {
        return updater.update(toSave, draft);
    }

    @Override
    public boolean isIdle() {
        return draft.isEmpty();
    }

    @Override
    public @Nullable Write update() {
        if (updater.routeOf(draft).way() != Route.Way.VALUES) {
            return null;
        }
        Write write = updater.writeOf(draft)
                .onlyIf(Clauses.both(draft.revision().guards(), draft.revision().fences()));
        return Updater.fitInOneCommand(write.filter(), write) ? write : null;
    }

    @Override
    public Object written() {
        updater.outcomes().seal(draft.seen());
        updater.outcomes().succeeded(draft.value(), sent());
        return draft.value();
    }

    @Override
    public void notWritten(Arrival arrival) {
        updater.outcomes().seal(draft.seen());
        updater.outcomes().failed(draft.value(), sent(), arrival);
    }

    private SentWrite sent() {
        return new SentWrite.Update(draft.revision(), true);
    }
}
