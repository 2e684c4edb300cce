package dev.urva.mongo.internal.update;

import dev.urva.document.Scope;
import dev.urva.internal.cast.Caster;
import dev.urva.internal.codec.Decoder;
import dev.urva.internal.codec.Reading;
import dev.urva.internal.plan.Miscast;
import dev.urva.internal.plan.MixedNode;
import dev.urva.internal.plan.NoValue;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.track.ScopedValues;
import dev.urva.mongo.internal.filter.FixedValues;
import dev.urva.mongo.internal.write.Effect;
import java.util.Objects;
import org.bson.BsonDocument;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/**
 * What a setter sees of its document in an update: the values that the update sets, or that its filter fixes.
 *
 * @param scope the path of the subdocument that names are relative to
 */
record GivenScope(Plan plan, String scope, BsonDocument filter, BsonDocument update) implements Scope {
    @Override
    public @Nullable Object get(String name) {
        String path = plan.storedPath(Paths.join(scope, name));
        Node node = Objects.requireNonNullElse(plan.resolve(path).node(), MixedNode.PLAIN);
        Effect change = Effect.of(update).stream()
                .filter(effect -> Paths.overlap(effect.path(), path))
                .findFirst()
                .orElse(null);
        BsonValue fixed = FixedValues.of(filter).get(path);
        if (change == null && fixed != null) {
            return Decoder.read(node, fixed, Reading.LOAD);
        }
        if (change == null || !change.isGiven() || !Paths.isWithin(path, change.path())) {
            throw ScopedValues.unknown(path, "the update does not set, nor its filter fix");
        }
        BsonValue whole = change.onAbsent();
        BsonValue given = whole == null
                ? null
                : Bsons.at(
                        new BsonDocument("v", whole),
                        "v" + path.substring(change.path().length()));
        Object value = Miscast.visible(Caster.cast(node, given, 1));
        return value instanceof NoValue ? null : value;
    }
}
