package dev.urva.spring.internal.query;

import dev.urva.error.StrictModeException;
import dev.urva.internal.mapping.MappedPath;
import dev.urva.internal.plan.Link;
import dev.urva.internal.scalar.Basic;
import dev.urva.internal.scalar.ScalarType;
import dev.urva.spring.internal.mapping.SpringAnnotations;
import java.lang.reflect.Field;
import java.util.Set;
import java.util.stream.Stream;
import org.springframework.util.ReflectionUtils;

/** A path of an entity, under its stored name. */
record EntityPath(String stored, MappedPath field) {
    /** Unlike in a model's own calls, a name that is both a Java name and a stored one means the Java field. */
    static EntityPath of(MappedPath root, String given) {
        String stored = "";
        MappedPath field = root;
        String[] segments = given.split("\\.", -1);
        for (int i = 0; i < segments.length; i++) {
            String segment = segments[i];
            Link link = field.link();
            if (link != null && field.mapValue() == null) {
                if (i + 1 < segments.length || !namesId(link, segment)) {
                    throw new StrictModeException(given, "leads through a reference, of which only the id is stored");
                }
                break;
            }
            if (!MappedPath.isPlainName(segment)) {
                throw unknown(given);
            }
            stored = (stored.isEmpty() ? "" : stored + ".") + root.storedNameOf(stored, segment);
            field = root.at(stored);
            if (field == null) {
                throw unknown(given);
            }
        }
        return new EntityPath(stored, field);
    }

    /** Whether a dotted path has only segments that cannot be taken for operators. */
    static boolean isPlain(String path) {
        return Stream.of(path.split("\\.", -1)).allMatch(MappedPath::isPlainName);
    }

    static StrictModeException unknown(String path) {
        return new StrictModeException(path, "is not in the schema");
    }

    private static boolean namesId(Link link, String segment) {
        Field field = ReflectionUtils.findField(link.javaType(), segment);
        return Set.of("id", MappedPath.ID, "$id").contains(segment)
                || (field != null && SpringAnnotations.on(field).has(SpringAnnotations.ID));
    }

    boolean isArray() {
        return field.element() != null;
    }

    MappedPath single() {
        return field.single();
    }

    boolean holdsText() {
        ScalarType scalar = single().scalar();
        return single().valueType() == Object.class
                || single().valueType() == String.class
                || (scalar != null && scalar.stored() == Basic.STRING);
    }
}
