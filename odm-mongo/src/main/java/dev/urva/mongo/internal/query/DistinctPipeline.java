package dev.urva.mongo.internal.query;

import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import java.util.ArrayList;
import java.util.List;
import org.bson.BsonDocument;
import org.bson.BsonInt32;
import org.bson.BsonString;
import org.bson.BsonValue;

/** The {@code distinct} command as an aggregation, since the Stable API lacks it. Each result's id is one value. */
public final class DistinctPipeline {
    private DistinctPipeline() {}

    public static List<BsonDocument> of(String path, BsonDocument filter) {
        BsonString value = new BsonString("$v");
        BsonDocument unwind = new BsonDocument("$unwind", value);
        String[] segments = Paths.split(path);
        List<BsonDocument> stages =
                new ArrayList<>(List.of(new BsonDocument("$match", filter), keep(new BsonString("$" + segments[0]))));
        for (int i = 1; i < segments.length; i++) {
            BsonValue field = new BsonString("$v." + segments[i]);
            int position = Paths.index(segments[i]);
            BsonValue ofArray = position < 0
                    ? new BsonString("$$REMOVE")
                    : Bsons.call("$arrayElemAt", value, new BsonInt32(position));
            if (position < 0) {
                stages.add(unwind);
            }
            stages.add(keep(Bsons.call("$cond", Bsons.call("$isArray", value), ofArray, field)));
        }
        stages.add(unwind);
        stages.add(new BsonDocument("$group", new BsonDocument(Plan.ID, value)));
        stages.add(new BsonDocument("$sort", new BsonDocument(Plan.ID, new BsonInt32(1))));
        return stages;
    }

    private static BsonDocument keep(BsonValue expression) {
        return new BsonDocument("$project", new BsonDocument("v", expression));
    }
}
