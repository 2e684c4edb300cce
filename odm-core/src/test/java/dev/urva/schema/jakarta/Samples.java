package dev.urva.schema.jakarta;

import dev.urva.internal.reflect.TypeUse;
import dev.urva.schema.ClassSchema;
import dev.urva.schema.jakarta.Declarations.Amount;
import jakarta.validation.groups.Default;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Stream;

/** Makes seeded objects of a class, and says what Urva finds in them. It takes and gives only the JDK's types, to suit any class loader. */
public final class Samples implements Function<Class<?>, List<Map<String, String>>> {
    static final List<Class<?>> GROUPS = List.of(
            Default.class,
            Declarations.Basic.class,
            Declarations.Both.class,
            Declarations.InOrder.class,
            Declarations.Named.class);

    private static final List<String> TEXTS = List.of("", " ", "a", "ab", " a ", "abc", "a@b.org");

    private final Random random = new Random(1);

    /** Returns the messages by path, for each object and each group in turn. */
    @Override
    public List<Map<String, String>> apply(Class<?> type) {
        return errorsOf(type);
    }

    private static <T> List<Map<String, String>> errorsOf(Class<T> type) {
        ClassSchema<T> schema = ClassSchema.builder(type)
                .converter(
                        Amount.class, String.class, amount -> amount.cents() + "/" + amount.scale(), Samples::amountOf)
                .build();
        List<Map<String, String>> all = new ArrayList<>();
        for (Object value : of(type)) {
            for (Class<?> group : GROUPS) {
                Map<String, String> messages = new TreeMap<>();
                schema.validateSync(type.cast(value), group)
                        .errors()
                        .forEach((path, error) -> messages.put(path, error.message()));
                all.add(messages);
            }
        }
        return all;
    }

    private static Amount amountOf(String text) {
        return new Amount(
                Integer.parseInt(text, 0, text.indexOf('/'), 10),
                Integer.parseInt(text.substring(text.indexOf('/') + 1)));
    }

    /** They are enough for the rules to be compiled on the way. */
    static List<Object> of(Class<?> type) {
        Samples samples = new Samples();
        return Stream.generate(() -> samples.make(TypeUse.of(type))).limit(300).toList();
    }

    private Object maybe(TypeUse type) {
        return !type.raw().isPrimitive() && random.nextInt(4) == 0 ? null : make(type);
    }

    private Object make(TypeUse type) {
        Class<?> raw = type.boxed();
        if (raw == List.class || raw == String[].class) {
            List<Object> items = Stream.generate(() -> maybe(type.argument(0)))
                    .limit(random.nextInt(3))
                    .toList();
            return raw == List.class ? items : items.toArray(String[]::new);
        }
        if (raw == Map.class) {
            return Collections.singletonMap(random.nextBoolean() ? "k" : "key", maybe(type.argument(1)));
        }
        if (raw == Optional.class) {
            return Optional.ofNullable(maybe(type.argument(0)));
        }
        int small = random.nextInt(5) - 1;
        return Stream.<Object>of(small, (long) small, random.nextBoolean(), TEXTS.get(random.nextInt(TEXTS.size())))
                .filter(raw::isInstance)
                .findFirst()
                .orElseGet(() -> object(type));
    }

    private Object object(TypeUse type) {
        try {
            Constructor<?> constructor = type.raw().getDeclaredConstructors()[0];
            if (type.raw().isRecord()) {
                return constructor.newInstance(Stream.of(type.raw().getRecordComponents())
                        .map(part -> type.resolve(part.getAnnotatedType()))
                        .map(part -> part.raw() == Optional.class ? make(part) : maybe(part))
                        .toArray());
            }
            Object made = constructor.newInstance();
            for (Class<?> each : TypeUse.lineage(type.raw())) {
                for (Field field : each.getDeclaredFields()) {
                    if (!Modifier.isStatic(field.getModifiers())) {
                        field.set(made, maybe(type.resolve(field.getAnnotatedType())));
                    }
                }
            }
            return made;
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException(e);
        }
    }
}
