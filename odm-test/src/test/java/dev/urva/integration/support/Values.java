package dev.urva.integration.support;

import dev.urva.document.Doc;
import dev.urva.document.Ref;
import dev.urva.schema.ClassSchema;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.bson.Document;
import org.bson.codecs.pojo.annotations.BsonProperty;

/**
 * Reads and edits a value of any {@link Kind} by its stored paths. An edit is made as is usual for the kind, in place or by
 * copying a record, so go on with the value that it returns. A map may stand for an embedded value, and a target for a
 * reference.
 */
public final class Values {
    private Values() {}

    /** A reference reads as it does in a {@code Doc}: as its target once populated, and else as its id. */
    public static Object get(Object value, String path) {
        if (value instanceof Doc doc) {
            return doc.get(path);
        }
        Object at = value;
        for (String key : path.split("\\.", -1)) {
            at = at instanceof List<?> list ? list.get(Integer.parseInt(key)) : read(at, fieldOf(at, key));
            at = at instanceof Ref<?> ref ? targetOrId(ref) : at;
        }
        return at;
    }

    /** Returns the top-level paths that are present, so that flat values can be compared. */
    public static Map<String, Object> contents(Object value) {
        if (value instanceof Doc doc) {
            return doc.toMap();
        }
        Map<String, Object> contents = new LinkedHashMap<>();
        fieldsOf(value).forEach(field -> contents.put(storedName(field), read(value, field)));
        contents.values().removeIf(Objects::isNull);
        return contents;
    }

    public static Object with(Object value, String path, Object content) {
        return value instanceof Doc doc
                ? doc.set(path, content)
                : edited(value, null, path, (old, type) -> fitted(content, type));
    }

    public static Object without(Object value, String path) {
        return value instanceof Doc doc ? doc.unset(path) : with(value, path, null);
    }

    public static Object pushed(Object value, String path, Object element) {
        return value instanceof Doc doc
                ? doc.push(path, element)
                : inserted(value, path, ((List<?>) get(value, path)).size(), element);
    }

    public static Object inserted(Object value, String path, int index, Object element) {
        if (value instanceof Doc doc) {
            doc.getList(path, Object.class).add(index, element);
            return doc;
        }
        return edited(value, null, path, (old, type) -> {
            List<Object> longer = new ArrayList<>((List<?>) old);
            longer.add(index, fitted(element, elementOf(type)));
            return longer;
        });
    }

    /** Replaces what is at a path by what {@code edit} makes of it and its declared type. */
    private static Object edited(Object value, Type type, String path, BiFunction<Object, Type, Object> edit) {
        if (path.isEmpty()) {
            return edit.apply(value, type);
        }
        String[] steps = path.split("\\.", 2);
        String rest = steps.length > 1 ? steps[1] : "";
        if (value instanceof List<?> list) {
            int index = Integer.parseInt(steps[0]);
            List<Object> copy = new ArrayList<>(list);
            copy.set(index, edited(list.get(index), elementOf(type), rest, edit));
            return copy;
        }
        Field field = fieldOf(value, steps[0]);
        return written(value, field, edited(read(value, field), field.getGenericType(), rest, edit));
    }

    private static Object fitted(Object content, Type type) {
        if (content instanceof Map<?, ?> map && type instanceof Class<?> embedded && embedded != Object.class) {
            Document input = new Document();
            map.forEach((key, each) -> input.put((String) key, each));
            return ClassSchema.builder(embedded).build().newDocument(input);
        }
        if (content != null && type instanceof ParameterizedType generic) {
            if (generic.getRawType() == Ref.class) {
                return Ref.to(get(content, "_id"));
            }
            if (content instanceof List<?> list) {
                return new ArrayList<>(
                        list.stream().map(each -> fitted(each, elementOf(type))).toList());
            }
        }
        return content;
    }

    private static Type elementOf(Type list) {
        return ((ParameterizedType) list).getActualTypeArguments()[0];
    }

    private static Object targetOrId(Ref<?> ref) {
        try {
            return ref.get().orElse(null);
        } catch (IllegalStateException notPopulated) {
            return ref.id();
        }
    }

    private static Stream<Field> fieldsOf(Object value) {
        return Stream.<Class<?>>iterate(value.getClass(), Objects::nonNull, Class::getSuperclass)
                .flatMap(type -> Stream.of(type.getDeclaredFields()))
                .filter(field -> !field.isSynthetic());
    }

    private static Field fieldOf(Object value, String key) {
        return fieldsOf(value)
                .filter(field -> storedName(field).equals(key))
                .findFirst()
                .orElseThrow(() -> new IllegalArgumentException(value.getClass() + " has no path " + key));
    }

    private static String storedName(Field field) {
        BsonProperty renamed = field.getAnnotation(BsonProperty.class);
        if (renamed != null) {
            return renamed.value();
        }
        return field.getName().equals("id") ? "_id" : field.getName();
    }

    private static Object read(Object value, Field field) {
        try {
            field.setAccessible(true);
            return field.get(value);
        } catch (IllegalAccessException e) {
            throw new IllegalStateException(e);
        }
    }

    private static Object written(Object value, Field field, Object content) {
        try {
            if (!(value instanceof Record)) {
                field.setAccessible(true);
                field.set(value, content);
                return value;
            }
            List<Class<?>> types = new ArrayList<>();
            List<Object> arguments = new ArrayList<>();
            for (RecordComponent part : value.getClass().getRecordComponents()) {
                types.add(part.getType());
                arguments.add(
                        part.getName().equals(field.getName())
                                ? content
                                : read(value, value.getClass().getDeclaredField(part.getName())));
            }
            Constructor<?> constructor = value.getClass().getDeclaredConstructor(types.toArray(Class<?>[]::new));
            constructor.setAccessible(true);
            return constructor.newInstance(arguments.toArray());
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException(e);
        }
    }
}
