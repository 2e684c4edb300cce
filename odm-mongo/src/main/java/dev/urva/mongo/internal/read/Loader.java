package dev.urva.mongo.internal.read;

import dev.urva.document.Doc;
import dev.urva.internal.codec.Reading;
import dev.urva.internal.lifecycle.Lifecycle;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.track.Concealment;
import dev.urva.internal.track.Selection;
import dev.urva.mongo.internal.driver.Cursor;
import dev.urva.mongo.internal.driver.Settings;
import dev.urva.mongo.internal.driver.Store;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.bson.BsonDocument;
import org.bson.RawBsonDocument;
import org.jspecify.annotations.Nullable;

/** Turns the results of one query into the model's values: decoded, marked by the projection, populated and hooked. */
public final class Loader<T> {
    private static final int POPULATE_CHUNK = 1000;

    private final Store<T> store;
    private final Settings settings;
    private final @Nullable BsonDocument projection;
    private final @Nullable Selection selection;
    private final @Nullable Concealment concealment;
    private final Populator populator;

    /** For the results of a query that is sent with {@link #projection()}. */
    public Loader(Store<T> store, Settings settings, Collection<String> neededPaths) {
        this(
                store,
                settings,
                neededPaths,
                settings.projection == null && settings.selected.isEmpty() && store.projector.leavesHidingToServer());
    }

    private Loader(Store<T> store, Settings settings, Collection<String> neededPaths, boolean serverHidesAll) {
        this.store = store;
        this.settings = settings;
        this.projection = store.projector.projection(settings.projection, settings.selected, neededPaths);
        this.selection = projection == null ? null : Selection.of(projection);
        this.concealment = serverHidesAll ? null : store.projector.concealment(projection, settings.selected);
        this.populator = new Populator(store, settings);
    }

    /** For documents that were read with no projection. */
    static <T> Loader<T> ofWholeDocuments(Store<T> store) {
        return new Loader<>(store, store.settings(), List.of(), false);
    }

    /** For the document that a write returns, so what can be known to fail must fail first. */
    public static <T> Loader<T> beforeWrite(Store<T> store, Settings settings) {
        Loader<T> loader = new Loader<>(store, settings, List.of());
        loader.populator.requireTargets();
        return loader;
    }

    public @Nullable BsonDocument projection() {
        return projection;
    }

    Stream<T> stream(Cursor<RawBsonDocument> cursor) {
        return settings.populated.isEmpty() ? cursor.map(this::read) : cursor.stream(POPULATE_CHUNK, this::loadAll);
    }

    public Optional<T> load(@Nullable RawBsonDocument stored) {
        return stored == null
                ? Optional.empty()
                : Optional.of(loadAll(List.of(stored)).get(0));
    }

    List<T> loadAll(List<RawBsonDocument> stored) {
        List<T> values = stored.stream().map(this::read).toList();
        populator.populate(values);
        return values;
    }

    private T read(RawBsonDocument stored) {
        T decoded = store.codec.read(store.projector.visible(stored, concealment), Reading.LOAD);
        // A document remembers by itself what it was read from.
        Object id = decoded instanceof Doc ? null : store.basePlan.valueOf(decoded, Plan.ID);
        if (id != null) {
            store.loads.remember(id, stored);
        }
        if (concealment != null) {
            concealment.mark(decoded, List.of());
        }
        if (selection != null) {
            selection.applyTo(decoded);
        }
        return store.type.cast(Lifecycle.loaded(store.plan, decoded));
    }
}
