package dev.urva.mongo.internal.store;

import static java.util.Objects.requireNonNull;

import com.mongodb.MongoException;
import com.mongodb.MongoOperationTimeoutException;
import com.mongodb.ReadConcern;
import com.mongodb.ReadPreference;
import com.mongodb.WriteConcern;
import com.mongodb.client.ClientSession;
import com.mongodb.client.MongoCollection;
import com.mongodb.client.MongoIterable;
import dev.urva.mongo.internal.session.Transactions;
import dev.urva.mongo.internal.settings.Setting;
import dev.urva.mongo.internal.settings.Settings;
import java.util.concurrent.TimeUnit;
import org.bson.RawBsonDocument;
import org.jspecify.annotations.Nullable;

/** Makes one driver call in the operation's session, under its time limit, and lets a transaction know if it fails. */
public record DriverCalls(Store<?> store, Settings settings) {
    public interface Call<R extends @Nullable Object> {
        R on(MongoCollection<RawBsonDocument> collection, @Nullable ClientSession session);
    }

    /** The collection as a write finds it, whatever the read preference and read concern. */
    MongoCollection<RawBsonDocument> latest() {
        return store.raw.withReadPreference(ReadPreference.primary()).withReadConcern(ReadConcern.LOCAL);
    }

    /** With the client's {@code timeoutMS}, the driver ignores a call's {@code maxTime}. */
    private boolean hasClientTimeout() {
        return store.raw.getTimeout(TimeUnit.MILLISECONDS) != null;
    }

    /** Whether a cursor needs telling that a timeout is for each batch, and not for its reader's work as well. */
    boolean timesEachBatch() {
        return hasClientTimeout() && !Transactions.isActive(store.session());
    }

    <R extends @Nullable Object> R read(MongoCollection<RawBsonDocument> from, Call<R> call) {
        ClientSession session = store.session();
        try {
            if (Transactions.isActive(session)) {
                Transactions.requireReadable(requireNonNull(session));
                store.indexes.prepare(session);
                MongoCollection<RawBsonDocument> primary = from.withReadPreference(ReadPreference.primary());
                return hasClientTimeout() ? clocked(primary, session, call) : call.on(primary, session);
            }
            MongoCollection<RawBsonDocument> chosen = settings.get(Setting.READ_PREFERENCE) == null
                    ? from
                    : from.withReadPreference(settings.get(Setting.READ_PREFERENCE));
            return call.on(hasClientTimeout() ? limited(chosen) : chosen, session);
        } catch (MongoException e) {
            store.backend.transactions().doomOwn(session, e);
            throw e;
        }
    }

    <S> Cursor<S> open(MongoCollection<RawBsonDocument> from, Call<MongoIterable<S>> call) {
        ClientSession session = store.session();
        return new Cursor<>(
                read(from, (collection, in) -> call.on(collection, in).cursor()),
                error -> store.backend.transactions().doomOwn(session, error));
    }

    /** Makes a call that writes. Its errors are the caller's to translate, and to tell the transaction of. */
    public <R> R write(Call<R> call) {
        WriteConcern concern = settings.get(Setting.WRITE_CONCERN);
        MongoCollection<RawBsonDocument> collection = concern == null ? store.raw : store.raw.withWriteConcern(concern);
        ClientSession session = store.session();
        if (!Transactions.isActive(session)) {
            return call.on(limited(collection), session);
        }
        Transactions.requireAlive(requireNonNull(session));
        store.indexes.prepare(session);
        return clocked(collection, session, call);
    }

    private MongoCollection<RawBsonDocument> limited(MongoCollection<RawBsonDocument> collection) {
        return settings.get(Setting.TIME_LIMIT) == null
                ? collection
                : collection.withTimeout(settings.timeLimitMillis(), TimeUnit.MILLISECONDS);
    }

    /** In a transaction the driver takes no timeout for one call, so one that was too slow is taken back afterwards. */
    private <R extends @Nullable Object> R clocked(
            MongoCollection<RawBsonDocument> collection, @Nullable ClientSession session, Call<R> call) {
        long start = System.nanoTime();
        R result = call.on(collection, session);
        if (settings.get(Setting.TIME_LIMIT) != null
                && TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - start) > settings.timeLimitMillis()) {
            MongoException late = new MongoOperationTimeoutException("A command took more than its time limit of "
                    + settings.timeLimitMillis() + " ms, so its transaction cannot commit");
            store.backend.transactions().doom(session, late);
            throw late;
        }
        return result;
    }
}
