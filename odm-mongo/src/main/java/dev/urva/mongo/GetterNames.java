package dev.urva.mongo;

import dev.urva.annotation.StoredAs;
import dev.urva.internal.mapping.Dialect;
import dev.urva.internal.mapping.Property;
import dev.urva.internal.reflect.TypeUse;
import java.lang.invoke.MethodType;
import java.lang.invoke.SerializedLambda;
import java.lang.reflect.InaccessibleObjectException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;

/** Finds the stored name behind a method reference, once for each place in the code. */
final class GetterNames {
    /** The path of a property in a model's class and in an embedded one, and whether it is a map with escaped keys. */
    record Names(Class<?> owner, String atTop, String embedded, boolean escapesKeys) {}

    private static final ClassValue<AtomicReference<Names>> CACHE = new ClassValue<>() {
        @Override
        protected AtomicReference<Names> computeValue(Class<?> type) {
            return new AtomicReference<>();
        }
    };

    private GetterNames() {}

    static Names of(Getter<?, ?> getter) {
        AtomicReference<Names> cached = CACHE.get(getter.getClass());
        Names names = cached.get();
        if (names == null) {
            names = inspect(getter);
            cached.set(names);
        }
        return names;
    }

    private static Names inspect(Getter<?, ?> getter) {
        try {
            Method describe = getter.getClass().getDeclaredMethod("writeReplace");
            describe.setAccessible(true);
            SerializedLambda reference = (SerializedLambda) describe.invoke(getter);
            Class<?> owner = MethodType.fromMethodDescriptorString(
                            reference.getInstantiatedMethodType(),
                            getter.getClass().getClassLoader())
                    .parameterType(0);
            return namesOf(owner, reference.getImplMethodName());
        } catch (ReflectiveOperationException | InaccessibleObjectException e) {
            throw new IllegalArgumentException(
                    "A typed field needs a method reference, in a package that is open to dev.urva.mongo", e);
        }
    }

    private static Names namesOf(Class<?> owner, String method) {
        Property atTop = Property.ofGetter(owner, method, true);
        Property embedded = Property.ofGetter(owner, method, false);
        if (atTop != null && embedded != null) {
            StoredAs form = atTop.type().annotation(StoredAs.class);
            return new Names(
                    owner,
                    hasForeignId(owner) ? embedded.storedName() : atTop.storedName(),
                    embedded.storedName(),
                    form != null && form.value() == StoredAs.Form.ESCAPED_KEYS);
        }
        // Only a model knows the subtypes that were listed in code, and it takes Java names.
        if (Stream.of(owner.getMethods())
                        .anyMatch(each -> each.getName().equals(method) && Modifier.isAbstract(each.getModifiers()))
                && !owner.isSealed()) {
            return new Names(owner, Property.nameOf(method), Property.nameOf(method), false);
        }
        throw new IllegalArgumentException(owner.getSimpleName() + "::" + method
                + " reads no stored field; pass a method reference to a getter, not a lambda");
    }

    /** Only a model knows whether such a class's plain {@code id} is its id, and it takes Java names. */
    private static boolean hasForeignId(Class<?> owner) {
        return Property.of(TypeUse.of(owner), true, Dialect.OWN).stream()
                .filter(field -> !field.name().equals("id"))
                .flatMap(field -> field.type().annotations().stream())
                .anyMatch(annotation ->
                        annotation.annotationType().getSimpleName().matches("Id|MongoId"));
    }
}
