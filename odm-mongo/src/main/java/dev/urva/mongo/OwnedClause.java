package dev.urva.mongo;

import dev.urva.internal.plan.Nodes;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.mongo.internal.filter.Clauses;
import dev.urva.mongo.internal.query.ClauseMarks;
import dev.urva.mongo.internal.query.ModelCodecs;
import org.bson.BsonDocument;
import org.bson.BsonString;
import org.bson.codecs.configuration.CodecRegistry;
import org.bson.conversions.Bson;

/** A clause on a typed field, which tells a model if the field is another class's. */
record OwnedClause(Class<?> owner, String path, Bson clause) implements Bson {
    @Override
    public <D> BsonDocument toBsonDocument(Class<D> documentClass, CodecRegistry registry) {
        if (!(registry instanceof ModelCodecs codecs) || !codecs.leavesMarks || isOwn(codecs)) {
            return clause.toBsonDocument(documentClass, registry);
        }
        // It may yet be for an array's elements, or for what a pipeline has made.
        BsonDocument rendered = clause.toBsonDocument(documentClass, codecs.withoutPlan());
        return (embedsWithPlainId(codecs) ? Clauses.renamed(rendered, Plan.ID, "id") : rendered)
                .append(ClauseMarks.FOREIGN, new BsonDocument(path, new BsonString(owner.getSimpleName())));
    }

    /** A typed field takes {@code id} for a document's own, but an embedded object stores it under that name. */
    private boolean embedsWithPlainId(ModelCodecs codecs) {
        return Paths.isWithin(path, Plan.ID)
                && Nodes.reachable(codecs.plan.root()).stream()
                        .flatMap(Nodes::plansOf)
                        .anyMatch(each -> each.valueType() == owner && each.slotOf(Plan.ID) < 0);
    }

    private boolean isOwn(ModelCodecs codecs) {
        Class<?> type = codecs.plan.valueType();
        return owner.isAssignableFrom(type)
                || type.isAssignableFrom(owner)
                || Nodes.plansOf(codecs.plan.root()).anyMatch(each -> owner.isAssignableFrom(each.valueType()));
    }
}
