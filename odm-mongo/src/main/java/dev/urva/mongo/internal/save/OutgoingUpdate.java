package dev.urva.mongo.internal.save;

import dev.urva.mongo.internal.driver.Arrival;
import dev.urva.mongo.internal.driver.Write;
import dev.urva.mongo.internal.guard.Route;
import dev.urva.mongo.internal.query.FilterCaster;
import org.jspecify.annotations.Nullable;

/** The update of a save, as it is first worked out. */
record OutgoingUpdate(Updater updater, Subject subject, Draft draft) implements Outgoing {
    @Override
    public Object send() {
        return updater.update(subject, draft);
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
                .onlyIf(FilterCaster.both(
                        draft.revision().guards(), draft.revision().fences()));
        return Updater.fitInOneCommand(write.filter(), write) ? write : null;
    }

    @Override
    public Object written() {
        updater.delivery().seal(draft.seen());
        updater.delivery().succeeded(draft.value(), sent());
        return draft.value();
    }

    @Override
    public void notWritten(Arrival arrival) {
        updater.delivery().seal(draft.seen());
        updater.delivery().failed(draft.value(), sent(), arrival);
    }

    private Sent sent() {
        return new Sent.Update(draft.revision(), true);
    }
}
