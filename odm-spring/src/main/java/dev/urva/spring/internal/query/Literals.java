package dev.urva.spring.internal.query;

import dev.urva.internal.plan.ArrayNode;
import dev.urva.internal.plan.Link;
import dev.urva.internal.plan.ScalarNode;
import dev.urva.internal.scalar.Bsons;
import dev.urva.mongo.internal.driver.Store;
import dev.urva.mongo.internal.query.CastReport;
import dev.urva.spring.internal.bridge.SpringDataMongo;
import dev.urva.spring.internal.mapping.Conversions;
import java.util.Optional;
import org.bson.BsonNull;
import org.bson.BsonString;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/** Turns arguments into BSON values. The model casts those again, by the path that they meet. */
record Literals(Store<?> store) {
    BsonValue of(@Nullable Object given) {
        Object value = given instanceof Optional<?> optional ? optional.orElse(null) : given;
        if (value == null) {
            return BsonNull.VALUE;
        }
        if (value instanceof String text) {
            return new BsonString(text);
        }
        if (ArrayNode.isSequence(value)) {
            return Bsons.map(ArrayNode.elements(value), this::of);
        }
        return SpringDataMongo.isGeometry(value.getClass())
                ? Conversions.ofGeometry(value.getClass()).toBson(value)
                : store.codecs.renderValue(value);
    }

    /** A class may be embedded at one path, and referred to at another. */
    BsonValue at(EntityPath path, @Nullable Object value) {
        if (value != null && ArrayNode.isSequence(value)) {
            return Bsons.map(ArrayNode.elements(value), each -> at(path, each));
        }
        if (value == null || Link.in(path.single()) == null || !(path.single() instanceof ScalarNode)) {
            return of(value);
        }
        CastReport report = new CastReport(store.plan);
        BsonValue reference = report.stored(path.stored(), path.single(), false, value);
        report.throwIfFailed();
        return reference;
    }

    /** Returns a pattern that matches just this text, in Java and on the server. */
    static String quoted(String text) {
        StringBuilder pattern = new StringBuilder();
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            if (c == 0) {
                pattern.append("\\x00");
            } else {
                pattern.append(c < 0x80 && !Character.isLetterOrDigit(c) ? "\\" : "")
                        .append(c);
            }
        }
        return pattern.toString();
    }
}
