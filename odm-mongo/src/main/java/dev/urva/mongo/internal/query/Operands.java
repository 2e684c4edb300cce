package dev.urva.mongo.internal.query;

import dev.urva.internal.plan.Declaration;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.ScalarNode;
import dev.urva.internal.scalar.Basic;
import dev.urva.internal.scalar.Bsons;
import java.util.Set;
import org.bson.BsonDocument;
import org.bson.BsonValue;

/** Casts the operands whose type is set by their operator, whatever the path holds. */
public final class Operands {
    private static final Node NUMBER = new ScalarNode(new Declaration(), Basic.NUMBER);
    private static final Node BOOLEAN = new ScalarNode(new Declaration(), Basic.BOOLEAN);
    private static final Set<String> OF_NUMBERS = Set.of(
            "$size",
            "$mod",
            "$bitsAllSet",
            "$bitsAllClear",
            "$bitsAnySet",
            "$bitsAnyClear",
            "$near",
            "$nearSphere",
            "$geoWithin",
            "$geoIntersects",
            "$maxDistance",
            "$minDistance");

    /** The members of a GeoJSON object that are text. */
    private static final Set<String> NAMES = Set.of("type", "crs");

    private Operands() {}

    /** Any other operator's is returned as it is. */
    static BsonValue ofFilter(String path, String operator, BsonValue given, CastReport report) {
        if (operator.equals("$exists")) {
            return given.isString() ? report.stored(path, BOOLEAN, false, given) : given;
        }
        return OF_NUMBERS.contains(operator) ? numbers(path, given, report) : given;
    }

    /** Makes a number of each text in an operand. */
    public static BsonValue numbers(String path, BsonValue given, CastReport report) {
        if (given instanceof BsonDocument fields) {
            return Bsons.mapValues(
                    fields, (name, member) -> NAMES.contains(name) ? member : numbers(path, member, report));
        }
        return given.isString()
                ? report.stored(path, NUMBER, false, given)
                : Bsons.mapElements(given, item -> numbers(path, item, report));
    }
}
