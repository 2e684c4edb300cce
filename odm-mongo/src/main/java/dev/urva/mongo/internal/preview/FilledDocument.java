package dev.urva.mongo.internal.preview;

import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import dev.urva.mongo.internal.write.Effect;
import dev.urva.mongo.internal.write.Stages;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.bson.BsonDocument;
import org.bson.BsonInt32;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/**
 * A match or an upsert's seed, and its copy with the absent values that a write must see. The write is previewed on the copy, and only
 * what it changes there is carried over.
 *
 * @param item the index of the write
 */
record FilledDocument(int item, BsonDocument stored, BsonDocument filled, boolean inserts) {
    boolean differs() {
        return !stored.equals(filled);
    }

    /** {@code placed} are the effects that have made {@code after} of the copy, each with a position for every positional operator. */
    Shown carriedOver(List<Effect> placed, BsonDocument after) {
        BsonDocument outcome = Bsons.tree(stored);
        BsonDocument operators = new BsonDocument(Effect.SET, new BsonDocument());
        for (Effect effect : placed) {
            String absent = firstFilledOn(effect.path());
            String path = Objects.requireNonNullElse(absent, effect.path());
            BsonValue value = Bsons.at(after, path);
            if (absent == null) {
                Bsons.open(operators, effect.operator()).put(path, effect.operand());
            } else if (!inserts
                    && Objects.equals(value, Bsons.at(filled, path))
                    && (!effect.creates() || path.equals(effect.path()))) {
                continue;
            } else {
                Bsons.open(operators, value == null ? "$unset" : Effect.SET)
                        .put(path, value == null ? new BsonInt32(1) : value);
            }
            Bsons.put(outcome, path, value);
        }
        if (operators.size() > 1) {
            operators.remove(Effect.SET, new BsonDocument());
        }
        return new Shown(stored, outcome, operators);
    }

    private @Nullable String firstFilledOn(String path) {
        return Stream.concat(Paths.holdersOf(path).stream(), Stream.of(path))
                .filter(each -> (each.equals(path) || Bsons.plain(Bsons.at(stored, each)) == null)
                        && !Objects.equals(Bsons.at(stored, each), Bsons.at(filled, each)))
                .findFirst()
                .orElse(null);
    }

    /** Takes the defaults out of the top-level fields that some stages have only read. */
    void takeBackUnchanged(Stages stages, BsonDocument after) {
        filled.forEach((name, value) -> {
            if (!name.equals(Plan.ID)
                    && value.equals(after.get(name))
                    && stages.assigned.stream().noneMatch(path -> Paths.isWithin(path, name))) {
                after.compute(name, (unused, same) -> stored.get(name));
            }
        });
    }
}
