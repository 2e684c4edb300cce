package dev.urva.spring.internal.query;

import dev.urva.internal.scalar.Bsons;
import dev.urva.spring.internal.bridge.SpringDataMongo;
import dev.urva.spring.internal.mapping.Conversions;
import java.util.LinkedHashMap;
import java.util.Map;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonDouble;
import org.jspecify.annotations.Nullable;
import org.springframework.data.domain.Range;
import org.springframework.data.geo.Box;
import org.springframework.data.geo.Circle;
import org.springframework.data.geo.Distance;
import org.springframework.data.geo.Metrics;
import org.springframework.data.geo.Point;
import org.springframework.data.geo.Polygon;
import org.springframework.data.geo.Shape;

/** The conditions for {@code Near} and {@code Within}. */
final class GeoConditions {
    private static final double EARTH_RADIUS_IN_METERS = 6_378_137;

    private GeoConditions() {}

    /** {@code reach} is a distance, a range of them, or null. */
    static BsonDocument near(Point point, @Nullable Object reach, boolean hasSphericalIndex) {
        Map<String, Distance> bounds = new LinkedHashMap<>();
        if (reach instanceof Range<?> range) {
            range.getUpperBound().getValue().ifPresent(most -> bounds.put("$maxDistance", (Distance) most));
            range.getLowerBound().getValue().ifPresent(least -> bounds.put("$minDistance", (Distance) least));
        } else if (reach != null) {
            bounds.put("$maxDistance", (Distance) reach);
        }
        boolean isSpherical = hasSphericalIndex
                || bounds.values().stream().anyMatch(distance -> distance.getMetric() != Metrics.NEUTRAL);
        String operator = isSpherical ? "$nearSphere" : "$near";
        boolean isGeoJson = SpringDataMongo.isGeoJson(point);
        BsonDocument near = isGeoJson ? geometry(point) : new BsonDocument(operator, pair(point));
        bounds.forEach((name, distance) -> near.put(
                name,
                new BsonDouble(
                        distance.getNormalizedValue() * (isGeoJson && isSpherical ? EARTH_RADIUS_IN_METERS : 1))));
        return isGeoJson ? new BsonDocument(operator, near) : near;
    }

    static BsonDocument within(Shape shape) {
        return new BsonDocument("$geoWithin", areaOf(shape));
    }

    private static BsonDocument areaOf(Shape shape) {
        Circle sphere = SpringDataMongo.sphereOf(shape);
        if (sphere != null || shape instanceof Circle) {
            Circle circle = sphere != null ? sphere : (Circle) shape;
            return Bsons.call(
                    sphere != null ? "$centerSphere" : "$center",
                    pair(circle.getCenter()),
                    new BsonDouble(circle.getRadius().getNormalizedValue()));
        }
        if (SpringDataMongo.isGeoJson(shape)) {
            return geometry(shape);
        }
        if (shape instanceof Box box) {
            return Bsons.call("$box", pair(box.getFirst()), pair(box.getSecond()));
        }
        if (shape instanceof Polygon polygon) {
            return new BsonDocument("$polygon", Bsons.map(polygon.getPoints(), GeoConditions::pair));
        }
        throw new IllegalArgumentException(
                "Within does not know a " + shape.getClass().getSimpleName());
    }

    private static BsonDocument geometry(Object value) {
        return new BsonDocument(
                "$geometry", Conversions.ofGeometry(value.getClass()).toBson(value));
    }

    private static BsonArray pair(Point point) {
        return Bsons.array(new BsonDouble(point.getX()), new BsonDouble(point.getY()));
    }

    /** The server does not count the matches of such a filter. */
    static boolean sortsByDistance(BsonDocument filter) {
        return filter.entrySet().stream()
                .anyMatch(clause -> clause.getKey().startsWith("$near")
                        || (clause.getValue() instanceof BsonDocument inner && sortsByDistance(inner))
                        || (clause.getKey().equals("$and")
                                && clause.getValue() instanceof BsonArray parts
                                && parts.stream()
                                        .anyMatch(part -> part instanceof BsonDocument each && sortsByDistance(each))));
    }
}
