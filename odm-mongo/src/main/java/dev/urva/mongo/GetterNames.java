package dev.urva.mongo;

import dev.urva.internal.mapping.Property;
import java.lang.invoke.MethodType;
import java.lang.invoke.SerializedLambda;
import java.lang.reflect.InaccessibleObjectException;
import java.lang.reflect.Method;
import java.util.concurrent.atomic.AtomicReference;

/** Finds the stored name behind a method reference, once for each place in the code. */
final class GetterNames {
    private record Names(String atTop, String embedded) {}

    private static final ClassValue<AtomicReference<Names>> CACHE = new ClassValue<>() {
        @Override
        protected AtomicReference<Names> computeValue(Class<?> type) {
            return new AtomicReference<>();
        }
    };

    private GetterNames() {}

    static String of(Getter<?, ?> getter, boolean atTop) {
        AtomicReference<Names> cached = CACHE.get(getter.getClass());
        Names names = cached.get();
        if (names == null) {
            names = inspect(getter);
            cached.set(names);
        }
        return atTop ? names.atTop() : names.embedded();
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
            return new Names(
                    storedName(owner, reference.getImplMethodName(), true),
                    storedName(owner, reference.getImplMethodName(), false));
        } catch (ReflectiveOperationException | InaccessibleObjectException e) {
            throw new IllegalArgumentException(
                    "A typed field needs a method reference, in a package that is open to dev.urva.mongo", e);
        }
    }

    private static String storedName(Class<?> owner, String method, boolean atTop) {
        Property property = Property.ofGetter(owner, method, atTop);
        if (property == null) {
            throw new IllegalArgumentException(owner.getSimpleName() + "::" + method
                    + " reads no stored field; pass a method reference to a getter, not a lambda");
        }
        return property.storedName();
    }
}
