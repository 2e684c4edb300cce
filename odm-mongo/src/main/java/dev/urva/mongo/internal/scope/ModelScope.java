package dev.urva.mongo.internal.scope;

import static java.util.Objects.requireNonNull;

import dev.urva.internal.codec.LoadedDefaults;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.plan.ScalarNode;
import dev.urva.internal.scalar.Bsons;
import dev.urva.mongo.internal.filter.Clauses;
import dev.urva.mongo.internal.filter.StoredFormsFilter;
import dev.urva.mongo.internal.filter.SubtypeConditions;
import dev.urva.mongo.internal.filter.ValueForms;
import dev.urva.mongo.internal.names.KnownPaths;
import dev.urva.mongo.internal.query.FilterCaster;
import dev.urva.mongo.internal.query.LiteralFilter;
import dev.urva.mongo.internal.query.ModelCodecs;
import dev.urva.mongo.internal.write.DocumentKey;
import dev.urva.mongo.internal.write.Match;
import dev.urva.mongo.internal.write.Operation;
import dev.urva.mongo.internal.write.Write;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import org.bson.BsonDocument;
import org.bson.BsonNull;
import org.bson.BsonObjectId;
import org.bson.BsonString;
import org.bson.BsonValue;
import org.bson.RawBsonDocument;
import org.bson.types.ObjectId;

/** The documents that one model may reach, in every form that they may be stored in. The model may be narrowed to a subtype. */
public record ModelScope(
        Plan basePlan, Plan plan, ModelCodecs codecs, Function<BsonDocument, List<RawBsonDocument>> samples) {
    /** Returns the filter that finds what a load shows. A default that only stored objects can show is learned from a few of them. */
    public BsonDocument inAnyForm(Plan own, BsonDocument cast) {
        BsonDocument sent = new StoredFormsFilter(own).filter(cast);
        if (!LoadedDefaults.needsStored(own) || Clauses.pathsIn(cast).allMatch(Plan.ID::equals)) {
            return sent;
        }
        LoadedDefaults.learnFrom(own, samples.apply(ofSubtype(own)));
        return new StoredFormsFilter(own).filter(cast);
    }

    /** Returns the filter to send for a read. */
    public BsonDocument cast(BsonDocument filter) {
        return inAnyForm(planFor(filter), Clauses.both(castValues(filter), ofSubtype(plan)));
    }

    /** The scope step. */
    public Write narrow(Write write) {
        if (write.operation() instanceof Operation.Insert) {
            return write;
        }
        Match match = write.match();
        DocumentKey key = match.key();

        if (key == null) {
            BsonDocument cast = Clauses.both(match.cast(), ofSubtype(plan));
            return write.with(match.withFilters(cast, inAnyForm(write.plan(), cast)));
        }
        BsonDocument own = plan == basePlan ? key.subtype() : conditionOn(plan);
        BsonDocument known = own.equals(key.subtype()) ? key.filter() : Clauses.both(key.filter(), own);
        return write.with(match.withFilters(
                Clauses.both(known, match.cast()), Clauses.both(known, inAnyForm(write.plan(), match.cast()))));
    }

    /** Whether a document that was read by its id is one of this model's. */
    public boolean includes(BsonDocument stored) {
        return plan == basePlan || basePlan.variantOf(stored) == plan;
    }

    /** Casts a filter, and no more. The result speaks of today's names and forms alone. */
    public BsonDocument castValues(BsonDocument filter) {
        new KnownPaths(plan).inFilter(filter);
        BsonDocument cast = FilterCaster.cast(planFor(filter), filter);
        // Only an id in its plainest spelling spares the server its planner.
        if (cast.get(Plan.ID) instanceof BsonDocument condition
                && condition.size() == 1
                && condition.containsKey("$eq")) {
            cast.put(Plan.ID, Clauses.exactly(requireNonNull(condition.get("$eq"))));
        }
        return cast;
    }

    /** A filter that names one subtype makes that subtype's plan the one in force. */
    public Plan planFor(BsonDocument filter) {
        return plan.spec.variants.isEmpty()
                ? plan
                : Objects.requireNonNullElse(
                        SubtypeConditions.named(plan, filter, requireNonNull(plan.spec.discriminatorKey)), plan);
    }

    /** Returns the conditions, if any, that send a command to some documents' shards alone. A path that is not stored is matched by null. */
    public BsonDocument shardKeyOf(List<? extends BsonDocument> documents) {
        BsonDocument conditions = new BsonDocument();
        for (String path : basePlan.spec.shardKey) {
            List<BsonValue> values = documents.stream()
                    .map(each -> Objects.requireNonNullElse(Bsons.at(each, path), BsonNull.VALUE))
                    .distinct()
                    .toList();
            if (!path.equals(Plan.ID)) {
                conditions.putAll(Clauses.oneOf(path, values));
            }
        }
        return conditions;
    }

    public DocumentKey keyOf(BsonDocument stored) {
        return new DocumentKey(
                requireNonNull(stored.get(Plan.ID)),
                shardKeyOf(List.of(stored)),
                conditionOn(basePlan.variantOf(stored)));
    }

    /** Returns the condition that a document loads as a subtype. */
    public BsonDocument conditionOn(Plan subtype) {
        return basePlan.spec.variants.isEmpty()
                ? new BsonDocument()
                : SubtypeConditions.of("", basePlan, List.of(subtype));
    }

    /** Returns the filter for a document's id, as the caller gave it. */
    public BsonDocument byId(Object id) {
        return byAnyId(storedForms(castId(id)));
    }

    public static BsonDocument byAnyId(List<BsonValue> ids) {
        return Clauses.oneOf(Plan.ID, ids);
    }

    private BsonValue castId(Object id) {
        return plan.resolve(Plan.ID).node() == null
                ? codecs.renderValue(id)
                : requireNonNull(LiteralFilter.of(plan, Map.of(Plan.ID, id))
                        .getDocument(Plan.ID)
                        .get("$eq"));
    }

    /** Returns the forms that a filter by id finds: Spring Data stores a String id as an ObjectId where it can. */
    public List<BsonValue> storedForms(BsonValue id) {
        return plan.resolve(Plan.ID).node() instanceof ScalarNode scalar
                        && scalar.mayHoldObjectId()
                        && id instanceof BsonString text
                        && ObjectId.isValid(text.getValue())
                ? List.of(id, new BsonObjectId(new ObjectId(text.getValue())))
                : List.of(id);
    }

    /** Returns every stored form that loads as an id, today's first. */
    public List<BsonValue> allFormsOf(Object id) {
        BsonValue input = castId(id);
        Node node = plan.resolve(Plan.ID).node();
        // An id is cast once more as part of a filter, but these forms go to the server as they are.
        BsonValue today = node == null || !plan.summary().hasLookalikeForms
                ? input
                : requireNonNull(FilterCaster.cast(plan, new BsonDocument(Plan.ID, input))
                        .get(Plan.ID));
        return ValueForms.ofDocumentId(plan.resolve(Plan.ID).nodes(), storedForms(today));
    }

    public static BsonDocument ofSubtype(Plan plan) {
        String name = plan.spec.discriminatorValue;
        return name == null
                ? new BsonDocument()
                : new BsonDocument(requireNonNull(plan.spec.discriminatorKey), new BsonString(name));
    }
}
