package dev.urva.mongo.internal.scope;

import static java.util.Objects.requireNonNull;

import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.plan.ScalarNode;
import dev.urva.mongo.internal.filter.Clauses;
import dev.urva.mongo.internal.filter.StoredFormsFilter;
import dev.urva.mongo.internal.filter.SubtypeConditions;
import dev.urva.mongo.internal.query.FilterCaster;
import dev.urva.mongo.internal.query.LiteralFilter;
import dev.urva.mongo.internal.query.ModelCodecs;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonObjectId;
import org.bson.BsonString;
import org.bson.BsonValue;
import org.bson.types.ObjectId;

/** Makes the filters of one model, which may be narrowed to a subtype. */
public record ModelScope(Plan basePlan, Plan plan, ModelCodecs codecs) {
    /** Returns the filter to send. */
    public BsonDocument cast(BsonDocument filter) {
        return new StoredFormsFilter(planFor(filter)).filter(plain(filter));
    }

    /** Casts a filter, and narrows it to this model's subtype. The result speaks of today's names and forms alone. */
    public BsonDocument plain(BsonDocument filter) {
        BsonDocument cast = FilterCaster.cast(planFor(filter), filter);
        // Only an id in its plainest spelling spares the server its planner.
        if (cast.get(Plan.ID) instanceof BsonDocument condition
                && condition.size() == 1
                && condition.containsKey("$eq")) {
            cast.put(Plan.ID, Clauses.exactly(requireNonNull(condition.get("$eq"))));
        }
        return plan == basePlan ? cast : Clauses.both(cast, ofSubtype(plan));
    }

    /** A filter that names one subtype makes that subtype's plan the one in force. */
    public Plan planFor(BsonDocument filter) {
        return plan.spec.variants.isEmpty()
                ? plan
                : Objects.requireNonNullElse(
                        SubtypeConditions.named(plan, filter, requireNonNull(plan.spec.discriminatorKey)), plan);
    }

    /** Returns the filter for a document's id, as the caller gave it. */
    public BsonDocument byId(Object id) {
        Node node = plan.resolve(Plan.ID).node();
        BsonDocument filter = node == null
                ? new BsonDocument(Plan.ID, new BsonDocument("$eq", codecs.renderValue(id)))
                : LiteralFilter.of(plan, Map.of(Plan.ID, id));
        List<BsonValue> forms =
                storedForms(requireNonNull(filter.getDocument(Plan.ID).get("$eq")));
        return new BsonDocument(
                Plan.ID,
                forms.size() == 1 ? Clauses.exactly(forms.get(0)) : new BsonDocument("$in", new BsonArray(forms)));
    }

    /** Returns the forms that an id may be stored in: Spring Data stores a String id as an ObjectId where it can. */
    public List<BsonValue> storedForms(BsonValue id) {
        Node node = plan.resolve(Plan.ID).node();
        return node instanceof ScalarNode scalar
                        && scalar.mayHoldObjectId()
                        && id instanceof BsonString text
                        && ObjectId.isValid(text.getValue())
                ? List.of(id, new BsonObjectId(new ObjectId(text.getValue())))
                : List.of(id);
    }

    public static BsonDocument ofSubtype(Plan plan) {
        String name = plan.spec.discriminatorValue;
        return name == null
                ? new BsonDocument()
                : new BsonDocument(requireNonNull(plan.spec.discriminatorKey), new BsonString(name));
    }
}
