package dev.urva.mongo;

import dev.urva.internal.plan.Nodes;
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
        return clause.toBsonDocument(documentClass, codecs.withoutPlan())
                .append(ClauseMarks.FOREIGN, new BsonDocument(path, new BsonString(owner.getSimpleName())));
    }

    private boolean isOwn(ModelCodecs codecs) {
        Class<?> type = codecs.plan.valueType();
        return owner.isAssignableFrom(type)
                || type.isAssignableFrom(owner)
                || Nodes.plansOf(codecs.plan.root()).anyMatch(each -> owner.isAssignableFrom(each.valueType()));
    }
}
