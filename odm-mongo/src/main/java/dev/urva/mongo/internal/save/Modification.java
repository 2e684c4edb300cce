package dev.urva.mongo.internal.save;

import static java.util.Objects.requireNonNull;

import dev.urva.error.StrictModeException;
import dev.urva.error.UrvaException;
import dev.urva.error.VersionConflictException;
import dev.urva.internal.cast.Inputs;
import dev.urva.internal.patch.MergePatch;
import dev.urva.internal.patch.PatchScope;
import dev.urva.internal.path.ErrorSources;
import dev.urva.internal.plan.MapNode;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.mongo.internal.executor.WriteExecutor;
import dev.urva.mongo.internal.read.Reads;
import dev.urva.mongo.internal.send.Retries;
import dev.urva.mongo.internal.settings.Setting;
import dev.urva.mongo.internal.settings.Settings;
import dev.urva.mongo.internal.stamp.Versions;
import dev.urva.mongo.internal.store.Store;
import dev.urva.mongo.internal.store.UnseenReferences;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.UnaryOperator;
import org.bson.RawBsonDocument;

/** Loads a document, applies a function and saves the result, again and again until nobody has written in between. */
public record Modification<T>(Store<T> store, Settings settings) {
    public Optional<T> run(Object id, UnaryOperator<T> edit) {
        store.driver(settings).requireAnswer("modify and patch must know whether their write found the document");
        Reads<T> reads = new Reads<>(store, settings.forLookup());
        Retries retries = new Retries(store);
        while (true) {
            AtomicReference<RawBsonDocument> stored = new AtomicReference<>();
            T loaded = reads.findCurrent(id, stored).orElse(null);
            if (loaded == null) {
                return Optional.empty();
            }
            T saved = Save.run(store, settings, edited(loaded, edit), false, stored.get());
            if (saved != null) {
                return Optional.of(saved);
            }
            retries.afterMiss(id);
        }
    }

    /** {@code then} gets the patched value, and returns the one to save. */
    public Optional<T> patch(Object id, Map<String, ?> patch, UnaryOperator<T> then) {
        List<String> patchable = settings.get(Setting.PATCHABLE);
        PatchScope scope = patchable == null ? PatchScope.ALL : PatchScope.of(store.plan, patchable);
        MergePatch merge = new MergePatch(scope, () -> new VersionConflictException(store.collectionName, id));
        // A second patch for the same version must find that it is stale.
        boolean namesVersion = store.plan.spec.versionKey != null && patch.containsKey(store.plan.spec.versionKey);
        WriteExecutor executor = new WriteExecutor(store, settings);
        try {
            return new Modification<>(store, settings.with(Setting.RAISES_VERSION, namesVersion)).run(id, value -> {
                Object patched =
                        executor.endingTransactionIfInvalid(() -> merge.apply(executor.store().basePlan, value, patch));
                UnseenReferences unseen = store.baselines.unseenBy(store.basePlan, value);
                if (unseen != null && !unseen.isEmpty()) {
                    removeNulls(unseen, "", patch);
                }
                return then.apply(store.type.cast(patched));
            });
        } catch (UrvaException e) {
            throw ErrorSources.noted(e, store.basePlan);
        }
    }

    /** The value shows null for a hidden reference already, so only the patch tells that it is to go. */
    private void removeNulls(UnseenReferences unseen, String parent, Map<?, ?> patch) {
        patch.forEach((key, given) -> {
            String path = store.basePlan.storedPath(Paths.join(parent, MapNode.keyText(key)));
            Object input = Inputs.plain(given);
            if (input == null) {
                unseen.removeAt(path);
            } else if (input instanceof Map<?, ?> inner) {
                removeNulls(unseen, path, inner);
            }
        });
    }

    private T edited(T loaded, UnaryOperator<T> edit) {
        Plan base = store.basePlan;

        Object id = base.valueOf(loaded, Plan.ID);
        Object version = Versions.of(base, loaded);
        T edited = requireNonNull(edit.apply(loaded), "The function must return the value to store");
        if (!base.isTyped() && edited != loaded) {
            throw new IllegalArgumentException("The function must return the document that it was given");
        }
        if (!Objects.deepEquals(id, base.valueOf(edited, Plan.ID))) {
            throw new StrictModeException(Plan.ID, "is the document's id, which cannot change");
        }
        UnseenReferences unseen = edited == loaded ? null : store.baselines.unseenBy(base, loaded);
        if (unseen != null) {
            store.baselines.noteUnseen(base, edited, unseen);
        }
        // An object that was built anew need not carry the version along, as the write checks the whole document.
        return version != null && Versions.isUnset(base, edited)
                ? store.type.cast(Versions.with(base, edited, version))
                : edited;
    }
}
