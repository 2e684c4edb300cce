package dev.urva.mongo.internal.read;

import dev.urva.internal.cast.Caster;
import dev.urva.internal.codec.Decoder;
import dev.urva.internal.codec.Reading;
import dev.urva.internal.lifecycle.Lifecycle;
import dev.urva.internal.path.StoredPaths;
import dev.urva.internal.plan.Blueprint;
import dev.urva.internal.plan.Declaration;
import dev.urva.internal.plan.Miscast;
import dev.urva.internal.plan.NoValue;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.plan.Slots;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.track.Selection;
import dev.urva.internal.validate.Validation;
import dev.urva.mongo.internal.settings.Settings;
import dev.urva.mongo.internal.store.Store;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.bson.BsonDocument;
import org.bson.BsonInt32;
import org.bson.RawBsonDocument;
import org.bson.conversions.Bson;
import org.jspecify.annotations.Nullable;

/** Finds mapped objects, and loads only some of their fields. */
public record PartReads<T>(Store<T> store, Settings settings) {
    /** Returns the projection of some top-level paths, under all of their names. */
    public static BsonDocument projectionOf(Plan plan, Collection<String> paths) {
        BsonDocument projection = new BsonDocument();
        paths.stream()
                .flatMap(path -> StoredPaths.all(plan, path).stream())
                .forEach(path -> projection.put(path, new BsonInt32(1)));
        return projection;
    }

    /** Gives the values of each match by Java name. */
    public Stream<Map<String, @Nullable Object>> fields(Bson filter, BsonDocument projection) {
        return find(
                filter,
                projection,
                (stored, linker) -> byName(Decoder.readSlots(store.basePlan, stored, linker), stored));
    }

    /** Gives the values of some top-level paths, and makes no objects. */
    Stream<Slots> slots(Bson filter, Collection<String> paths) {
        return find(
                filter,
                projectionOf(store.basePlan, paths),
                (stored, linker) -> Decoder.readSlots(store.basePlan, stored, null));
    }

    /** Gives objects that the model then refuses to store. */
    public Stream<T> objects(Bson filter, BsonDocument projection) {
        return find(filter, projection, (stored, linker) -> {
            Object value = Lifecycle.loaded(
                    store.plan, store.codec.made(Decoder.read(store.basePlan, stored, Reading.LOAD, linker), stored));
            store.partials.put(value, true);
            return store.type.cast(value);
        });
    }

    private <R> Stream<R> find(
            Bson filter, BsonDocument projection, BiFunction<RawBsonDocument, @Nullable Linker, R> read) {
        BsonDocument sent = projection.clone();
        Blueprint spec = store.basePlan.spec;
        if (!spec.variants.isEmpty() && Selection.isInclusive(sent)) {
            Stream.concat(Stream.of(spec.discriminatorKey), spec.foreignDiscriminators.stream())
                    .forEach(key -> sent.put(key, new BsonInt32(1)));
        }
        return new Reads<>(store).findStored(filter, sent, settings, batch -> {
            Linker linker = Linker.of(store, settings, batch);
            return batch.stream().map(stored -> read.apply(stored, linker)).toList();
        });
    }

    private Map<String, @Nullable Object> byName(Slots slots, RawBsonDocument stored) {
        Plan plan = slots.plan;
        Map<String, @Nullable Object> values = new HashMap<>();
        for (int slot = 0; slot < plan.nodes.length; slot++) {
            Declaration declared = plan.nodes[slot].declared;
            Object value = slots.values[slot];
            if (value instanceof Miscast) {
                throw store.codec.unfit(
                        Bsons.plain(stored.get(Plan.ID)),
                        Validation.castErrors(plan.names[slot], plan.nodes[slot], value, declared.sensitive));
            }
            value = value == NoValue.ABSENT && !declared.generated ? Caster.defaultOf(plan.nodes[slot], 1) : value;
            value = value == NoValue.ABSENT && declared.loadedDefault != null
                    ? Caster.cast(plan.nodes[slot], declared.loadedDefault, 1)
                    : value;
            values.put(plan.javaNameOf(plan.names[slot]), value == NoValue.ABSENT ? declared.zero : value);
        }
        return values;
    }
}
