package dev.urva.mongo.internal;

import dev.urva.internal.engine.Paths;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonInt32;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/**
 * The update that saves a mapped object over its stored document. It compares the object as it was with the object as it is,
 * so whatever the class does not map is never mentioned, and is carried along where an array has to be rewritten.
 */
public final class Merge {
    private final BsonDocument update = new BsonDocument();
    private final BsonDocument guards = new BsonDocument();

    /** {@code before} is {@code stored} after a trip through the class. */
    public Merge(BsonDocument stored, BsonDocument before, BsonDocument after) {
        fields(stored, before, after, "", false);
    }

    public BsonDocument update() {
        return update;
    }

    /** Conditions that the arrays and elements being changed are still as they were read. */
    public BsonDocument guards() {
        return guards;
    }

    private void fields(BsonDocument stored, BsonDocument before, BsonDocument after, String path, boolean guarded) {
        after.forEach((key, value) -> value(stored.get(key), before.get(key), value, Paths.join(path, key), guarded));
        for (String key : before.keySet()) {
            if (!after.containsKey(key)) {
                put("$unset", Paths.join(path, key), new BsonInt32(1));
            }
        }
    }

    private void value(
            @Nullable BsonValue stored, @Nullable BsonValue before, BsonValue after, String path, boolean guarded) {
        if (after.equals(before)) {
            return;
        }
        if (stored instanceof BsonDocument kept
                && before instanceof BsonDocument old
                && after instanceof BsonDocument fresh
                && Stream.concat(old.keySet().stream(), fresh.keySet().stream()).allMatch(Paths::isSafeKey)) {
            fields(kept, old, fresh, path, guarded);
        } else if (stored instanceof BsonArray kept
                && before instanceof BsonArray old
                && after instanceof BsonArray fresh) {
            elements(kept, old, fresh, path, guarded);
        } else {
            put("$set", path, merged(stored, before, after));
        }
    }

    private void elements(BsonArray stored, BsonArray before, BsonArray after, String path, boolean guarded) {
        boolean aligned = stored.size() == before.size();
        if (aligned
                && after.size() > before.size()
                && after.subList(0, before.size()).equals(before.getValues())) {
            if (!guarded) {
                guards.put(path, new BsonDocument("$size", new BsonInt32(stored.size())));
            }
            put("$push", path, new BsonDocument("$each", new BsonArray(after.subList(before.size(), after.size()))));
            return;
        }
        int[] origins = ElementMatcher.match(before, after);
        if (aligned
                && after.size() == before.size()
                && IntStream.range(0, origins.length).allMatch(i -> origins[i] == i)) {
            for (int i = 0; i < origins.length; i++) {
                if (!guarded && !after.get(i).equals(before.get(i))) {
                    guards.put(path + "." + i, new BsonDocument("$eq", stored.get(i)));
                }
                value(stored.get(i), before.get(i), after.get(i), path + "." + i, true);
            }
            return;
        }
        if (!guarded) {
            guards.put(path, new BsonDocument("$eq", stored));
        }
        put("$set", path, merged(stored, before, after));
    }

    private static BsonValue merged(@Nullable BsonValue stored, @Nullable BsonValue before, BsonValue after) {
        if (stored != null && after.equals(before)) {
            return stored;
        }
        if (stored instanceof BsonDocument kept
                && before instanceof BsonDocument old
                && after instanceof BsonDocument fresh) {
            BsonDocument result = new BsonDocument();
            kept.forEach((key, value) -> {
                if (fresh.containsKey(key) || !old.containsKey(key)) {
                    result.put(key, value);
                }
            });
            fresh.forEach((key, value) -> {
                if (!value.equals(old.get(key))) {
                    result.put(key, merged(kept.get(key), old.get(key), value));
                }
            });
            return result;
        }
        if (stored instanceof BsonArray kept && before instanceof BsonArray old && after instanceof BsonArray fresh) {
            int[] origins = ElementMatcher.match(old, fresh);
            return new BsonArray(IntStream.range(0, origins.length)
                    .mapToObj(i -> origins[i] < 0
                            ? fresh.get(i)
                            : merged(kept.get(origins[i]), old.get(origins[i]), fresh.get(i)))
                    .toList());
        }
        return after;
    }

    private void put(String operator, String path, BsonValue value) {
        update.computeIfAbsent(operator, unused -> new BsonDocument())
                .asDocument()
                .put(path, value);
    }
}
