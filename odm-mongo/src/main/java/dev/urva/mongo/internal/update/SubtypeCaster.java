package dev.urva.mongo.internal.update;

import dev.urva.error.StrictModeException;
import dev.urva.error.ValidationException;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import dev.urva.mongo.internal.filter.Clauses;
import dev.urva.mongo.internal.filter.FixedValues;
import dev.urva.mongo.internal.names.PathNames;
import dev.urva.mongo.internal.names.UpdateNames;
import dev.urva.mongo.internal.query.FilterCaster;
import dev.urva.mongo.internal.settings.Setting;
import dev.urva.mongo.internal.settings.Settings;
import dev.urva.mongo.internal.store.Store;
import dev.urva.mongo.internal.write.Effect;
import dev.urva.mongo.internal.write.Write;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.bson.BsonDocument;
import org.bson.BsonString;

/** Casts an update of a base model as one write for each subtype. */
record SubtypeCaster(Store<?> store, Settings settings) {
    /** {@code plain} is the filter as the base casts it. Returns nothing if one write serves all subtypes. */
    List<Write> update(Plan base, BsonDocument filter, BsonDocument plain, BsonDocument update, boolean many) {
        Set<String> seeds = settings.get(Setting.UPSERT)
                ? FixedValues.of(PathNames.of(base).filter(filter)).keySet()
                : Set.of();
        SubtypeShares subtypes = new SubtypeShares(base, new UpdateNames(base).stored(update), seeds);
        Map<Plan, BsonDocument> shares = subtypes.shares();
        if (shares.isEmpty()) {
            return List.of();
        }
        Plan inserted = settings.get(Setting.UPSERT) ? subtypes.inserted(filter) : null;
        List<Write> parts = new ArrayList<>();
        shares.forEach((subtype, share) -> {
            if (inserted != null) {
                share.values().forEach(paths -> paths.asDocument().remove(base.spec.discriminatorKey));
            }
            if (subtype == inserted && subtype.spec.discriminatorValue != null) {
                Bsons.open(share, Effect.SET_ON_INSERT)
                        .put(base.spec.discriminatorKey, new BsonString(subtype.spec.discriminatorValue));
            }
            Settings own = settings.with(Setting.UPSERT, subtype == inserted)
                    .with(
                            Setting.ARRAY_FILTERS,
                            ArrayFilters.usedBy(
                                    share,
                                    settings.get(Setting.ARRAY_FILTERS).stream()
                                            .map(store.codecs::render)
                                            .toList()));
            WriteCaster caster = new WriteCaster(store, own);
            BsonDocument asked = Clauses.both(castFor(subtype, filter, plain), store.scope.conditionOn(subtype));
            parts.add(caster.update(subtype, caster.matchOf(subtype, filter, asked, many), share));
        });
        return parts;
    }

    /** One subtype's own cast has no choice among subtypes in it, which neither an upsert nor the operator {@code $} can read. */
    private static BsonDocument castFor(Plan subtype, BsonDocument filter, BsonDocument castForAll) {
        try {
            return FilterCaster.cast(subtype, filter);
        } catch (ValidationException | StrictModeException speaksOfOthers) {
            return castForAll;
        }
    }
}
