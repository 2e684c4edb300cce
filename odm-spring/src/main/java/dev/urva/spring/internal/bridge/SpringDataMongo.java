package dev.urva.spring.internal.bridge;

import com.mongodb.client.model.Collation;
import java.util.List;
import java.util.Objects;
import org.bson.conversions.Bson;
import org.jspecify.annotations.Nullable;
import org.springframework.data.convert.CustomConversions;
import org.springframework.data.domain.ExampleMatcher;
import org.springframework.data.geo.Circle;
import org.springframework.data.geo.Point;
import org.springframework.data.geo.Shape;
import org.springframework.data.mongodb.core.convert.LazyLoadingProxy;
import org.springframework.data.mongodb.core.convert.MongoCustomConversions;
import org.springframework.data.mongodb.core.geo.GeoJson;
import org.springframework.data.mongodb.core.geo.Sphere;
import org.springframework.data.mongodb.core.query.TextCriteria;
import org.springframework.data.mongodb.core.query.UntypedExampleMatcher;
import org.springframework.util.ClassUtils;

/** Reads the values of Spring Data MongoDB. Where that is absent, no value is one of them. */
public final class SpringDataMongo {
    public static final boolean IS_PRESENT = ClassUtils.isPresent(
            "org.springframework.data.mongodb.MongoDatabaseFactory", SpringDataMongo.class.getClassLoader());

    private SpringDataMongo() {}

    public static boolean isGeometry(Class<?> type) {
        return IS_PRESENT && Present.isGeometry(type);
    }

    public static boolean isGeoJson(Object value) {
        return IS_PRESENT && Present.isGeoJson(value);
    }

    /** Returns a {@code Sphere} as a circle, and null for anything else. */
    public static @Nullable Circle sphereOf(Object value) {
        return IS_PRESENT ? Present.sphereOf(value) : null;
    }

    /** Returns the entity behind a lazy reference; any other object as it is. */
    public static Object unwrapped(Object value) {
        return IS_PRESENT ? Present.unwrapped(value) : value;
    }

    /** Whether a parameter says how to search, and is no value to look for. */
    public static boolean isModifier(Class<?> parameter) {
        return IS_PRESENT && Present.isModifier(parameter);
    }

    /** Returns the filter of a {@code TextCriteria}, and null for anything else. */
    public static @Nullable Bson textFilterOf(Object modifier) {
        return Present.textFilterOf(modifier);
    }

    public static @Nullable Collation collationOf(Object modifier) {
        return Present.collationOf(modifier);
    }

    public static boolean isUntyped(ExampleMatcher matcher) {
        return IS_PRESENT && Present.isUntyped(matcher);
    }

    public static CustomConversions defaultConversions() {
        return Present.defaultConversions();
    }

    /** A class of its own, so that it is never loaded where what it names is missing. */
    private static final class Present {
        static boolean isGeometry(Class<?> type) {
            return type == Point.class
                    || (type != GeoJson.class && GeoJson.class.isAssignableFrom(type))
                    || (Shape.class.isAssignableFrom(type) && !type.isInterface());
        }

        static boolean isGeoJson(Object value) {
            return value instanceof GeoJson;
        }

        static @Nullable Circle sphereOf(Object value) {
            return value instanceof Sphere sphere ? new Circle(sphere.getCenter(), sphere.getRadius()) : null;
        }

        static Object unwrapped(Object value) {
            return value instanceof LazyLoadingProxy proxy
                    ? Objects.requireNonNullElse(proxy.getTarget(), value)
                    : value;
        }

        static boolean isModifier(Class<?> type) {
            return type == TextCriteria.class || type == org.springframework.data.mongodb.core.query.Collation.class;
        }

        static @Nullable Bson textFilterOf(Object modifier) {
            return modifier instanceof TextCriteria text ? text.getCriteriaObject() : null;
        }

        static @Nullable Collation collationOf(Object modifier) {
            return modifier instanceof org.springframework.data.mongodb.core.query.Collation collation
                    ? collation.toMongoCollation()
                    : null;
        }

        static boolean isUntyped(ExampleMatcher matcher) {
            return matcher instanceof UntypedExampleMatcher;
        }

        static CustomConversions defaultConversions() {
            return new MongoCustomConversions(List.of());
        }
    }
}
