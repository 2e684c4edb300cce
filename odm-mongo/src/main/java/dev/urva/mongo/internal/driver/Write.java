package dev.urva.mongo.internal.driver;

import dev.urva.internal.scalar.Bsons;
import java.util.List;
import org.bson.BsonDocument;
import org.bson.BsonValue;
import org.bson.RawBsonDocument;

/**
 * An update or replacement that is cast, and validated as far as that can be done beforehand.
 *
 * @param change the operators or the replacement as a document, or a pipeline as an array
 * @param checksOutcome whether the resulting documents must still be validated
 */
public record Write(
        BsonDocument filter,
        BsonValue change,
        boolean isReplacement,
        List<BsonDocument> arrayFilters,
        boolean upsert,
        boolean many,
        boolean checksOutcome) {
    public static Write of(BsonDocument filter, BsonDocument update) {
        return new Write(filter, update, false, List.of(), false, false, false);
    }

    public Write withFilter(BsonDocument narrower) {
        return new Write(narrower, change, isReplacement, arrayFilters, false, many, checksOutcome);
    }

    public Write withoutUpsert() {
        return withFilter(filter);
    }

    public RawBsonDocument replacement() {
        return Bsons.raw(change.asDocument());
    }

    public List<BsonDocument> pipeline() {
        return change.asArray().stream().map(BsonValue::asDocument).toList();
    }

    /** Whether every document that it matches is certain to change. */
    public boolean alwaysModifies() {
        return !isReplacement
                && change instanceof BsonDocument operators
                && operators.getDocument("$inc", new BsonDocument()).entrySet().stream()
                        .anyMatch(step -> !step.getKey().contains("$[")
                                && step.getValue().isNumber()
                                && step.getValue().asNumber().doubleValue() != 0);
    }
}
