package dev.urva.spring.internal.mapping;

import dev.urva.internal.mapping.Property;
import dev.urva.internal.plan.Link;
import dev.urva.spring.internal.bridge.SpringDataMongo;
import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.RecordComponent;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.support.AopUtils;
import org.springframework.beans.BeanInstantiationException;
import org.springframework.beans.BeanUtils;
import org.springframework.cglib.proxy.Callback;
import org.springframework.cglib.proxy.Enhancer;
import org.springframework.cglib.proxy.Factory;
import org.springframework.cglib.proxy.MethodInterceptor;
import org.springframework.cglib.proxy.MethodProxy;
import org.springframework.cglib.proxy.NoOp;
import org.springframework.dao.DataRetrievalFailureException;
import org.springframework.objenesis.SpringObjenesis;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;
import org.springframework.util.function.SingletonSupplier;

/** Makes objects that stand for an entity of which only the id is known. */
public final class ReferenceProxies {
    private static final SpringObjenesis ALLOCATOR = new SpringObjenesis();

    /** Spring's AOP proxies all have one hash code, which would make a set of them slow. */
    private static final ClassValue<Class<?>> PROXIES = new ClassValue<>() {
        @Override
        protected Class<?> computeValue(Class<?> type) {
            Enhancer enhancer = new Enhancer();
            enhancer.setSuperclass(type.isInterface() ? Object.class : type);
            enhancer.setInterfaces(
                    type.isInterface()
                            ? new Class<?>[] {type, ReferenceProxy.class}
                            : new Class<?>[] {ReferenceProxy.class});
            enhancer.setContextClass(type);
            enhancer.setCallbackTypes(new Class<?>[] {MethodInterceptor.class, NoOp.class});
            enhancer.setCallbackFilter(method -> method.getName().equals("finalize") ? 1 : 0);
            return enhancer.createClass();
        }
    };

    private ReferenceProxies() {}

    static boolean canDefer(Class<?> type) {
        return !Modifier.isFinal(type.getModifiers()) && !type.isSealed();
    }

    /** Returns the entity behind one of these proxies, or one of Spring Data's; any other object as it is. */
    public static Object unwrapped(Object value) {
        return value instanceof ReferenceProxy standIn ? standIn.urvaTarget() : SpringDataMongo.unwrapped(value);
    }

    /** A class that can have no proxy gets an object with the id alone, or failing that the entity itself. */
    static Object of(
            Link.Address address, Field idField, Object id, BsonValue reference, Supplier<@Nullable Object> loader) {
        Class<?> type = address.model();
        Supplier<Object> target = SingletonSupplier.of(() -> Optional.ofNullable(loader.get())
                .orElseThrow(() -> new DataRetrievalFailureException(
                        "The " + address + ", to which a field refers, does not exist")));
        if (type.isRecord()) {
            return recordOf(type, idField, id).orElseGet(target);
        }
        if (!idField.getDeclaringClass().isAssignableFrom(type) && !canDefer(type)) {
            return target.get();
        }
        Object standIn = canDefer(type)
                ? proxyOf(type, new Deferral(idField.getName(), id, reference, target))
                : ALLOCATOR.newInstance(type);
        if (idField.getDeclaringClass().isInstance(standIn)) {
            ReflectionUtils.setField(idField, standIn, id);
        }
        return standIn;
    }

    private static Optional<Object> recordOf(Class<?> type, Field idField, Object id) {
        List<RecordComponent> components = List.of(type.getRecordComponents());
        Object[] arguments = components.stream()
                .map(each -> each.getName().equals(idField.getName())
                        ? id
                        : Array.get(Array.newInstance(each.getType(), 1), 0))
                .toArray();
        try {
            return Optional.of(BeanUtils.instantiateClass(
                    type.getDeclaredConstructor(
                            components.stream().map(RecordComponent::getType).toArray(Class<?>[]::new)),
                    arguments));
        } catch (NoSuchMethodException | BeanInstantiationException refused) {
            return Optional.empty();
        }
    }

    private static Object proxyOf(Class<?> type, Deferral deferral) {
        Factory proxy = (Factory) ALLOCATOR.newInstance(PROXIES.get(type));
        proxy.setCallbacks(new Callback[] {deferral, NoOp.INSTANCE});
        return proxy;
    }

    private record Deferral(String idName, Object id, BsonValue reference, Supplier<Object> target)
            implements MethodInterceptor {
        @Override
        public @Nullable Object intercept(Object proxy, Method method, Object[] arguments, MethodProxy unused)
                throws Throwable {
            if (method.getDeclaringClass() == ReferenceProxy.class) {
                return method.getReturnType() == BsonValue.class ? reference : target.get();
            }
            // A set of stand-ins must not take a load to fill.
            if (ReflectionUtils.isHashCodeMethod(method)) {
                return reference.hashCode();
            }
            if (ReflectionUtils.isEqualsMethod(method) && arguments[0] instanceof ReferenceProxy other) {
                return reference.equals(other.urvaReference());
            }
            if (method.getParameterCount() == 0
                    && Property.nameOf(method.getName()).equals(idName)
                    && ClassUtils.isAssignableValue(method.getReturnType(), id)) {
                return id;
            }
            return AopUtils.invokeJoinpointUsingReflection(target.get(), method, arguments);
        }
    }
}
