package dev.urva.internal.jakarta;

import static java.util.Objects.requireNonNull;

import dev.urva.internal.reflect.TypeUse;
import jakarta.validation.Configuration;
import jakarta.validation.ConstraintValidator;
import jakarta.validation.MessageInterpolator;
import jakarta.validation.NoProviderFoundException;
import jakarta.validation.Validation;
import jakarta.validation.ValidationException;
import jakarta.validation.ValidatorFactory;
import jakarta.validation.metadata.BeanDescriptor;
import jakarta.validation.metadata.ConstraintDescriptor;
import jakarta.validation.valueextraction.UnwrapByDefault;
import jakarta.validation.valueextraction.ValueExtractor;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.lang.ref.SoftReference;
import java.nio.charset.StandardCharsets;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.ServiceLoader;
import java.util.WeakHashMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** How Jakarta Validation is set up for one class loader: its provider, if any, {@code validation.xml} and services. Thread-safe. */
public final class Provider {
    private static final String XML = "META-INF/validation.xml";
    private static final Pattern MAPPING = Pattern.compile("constraint.mapping");

    /** The values are soft, as each keeps its own key alive. */
    private static final Map<ClassLoader, SoftReference<Provider>> KNOWN = new WeakHashMap<>();

    private final ClassLoader loader;
    private final @Nullable ValidatorFactory factory;
    private final List<Class<?>> listedValidators;
    private final List<Class<?>> unwrapped =
            new ArrayList<>(List.of(OptionalInt.class, OptionalLong.class, OptionalDouble.class));
    private final Map<Class<?>, String> unreadable = new ConcurrentHashMap<>();

    /** Whether {@code validation.xml} declares constraints, so that the annotations of a class may not be the whole truth. */
    public final boolean hasMappings;

    /** Whether {@code validation.xml} names a message interpolator. */
    final boolean hasOwnMessages;

    /** Whether it names a factory of validators. */
    final boolean makesValidators;

    private Provider(ClassLoader loader) {
        this.loader = loader;
        String xml = readXml(loader);
        hasMappings = MAPPING.matcher(xml).find();
        hasOwnMessages = xml.contains("<message-interpolator");
        makesValidators = xml.contains("<constraint-validator-factory");
        listedValidators = listed(ConstraintValidator.class).toList();
        List<Class<?>> extractors = new ArrayList<>(listed(ValueExtractor.class).toList());
        ValidatorFactory found;
        try {
            Configuration<?> configuration = configuration();
            found = build(configuration);
            for (String name : configuration.getBootstrapConfiguration().getValueExtractorClassNames()) {
                extractors.add(Class.forName(name, false, loader));
            }
        } catch (NoProviderFoundException absent) {
            found = null;
        } catch (ValidationException | ClassNotFoundException e) {
            throw new IllegalArgumentException("The Jakarta Validation provider cannot start: " + e.getMessage(), e);
        }
        factory = found;
        extractors.stream()
                .filter(extractor -> extractor.isAnnotationPresent(UnwrapByDefault.class))
                .map(extractor -> TypeUse.of(extractor).asSupertype(ValueExtractor.class))
                .forEach(extractor -> unwrapped.add(extractor.argument(0).raw()));
    }

    /** Returns that of the thread's class loader, where the specification has it looked for. */
    public static Provider current() {
        ClassLoader loader = Objects.requireNonNullElse(
                Thread.currentThread().getContextClassLoader(), Provider.class.getClassLoader());
        Provider provider;
        synchronized (KNOWN) {
            SoftReference<Provider> known = KNOWN.get(loader);
            provider = known == null ? null : known.get();
        }
        if (provider == null) {
            provider = new Provider(loader);
            synchronized (KNOWN) {
                KNOWN.put(loader, new SoftReference<>(provider));
            }
        }
        return provider;
    }

    /** Returns the file without its comments, or empty text if there is none. */
    private static String readXml(ClassLoader loader) {
        try (InputStream file = loader.getResourceAsStream(XML)) {
            return file == null
                    ? ""
                    : new String(file.readAllBytes(), StandardCharsets.UTF_8).replaceAll("(?s)<!--.*?-->", "");
        } catch (IOException e) {
            throw new UncheckedIOException("Cannot read " + XML, e);
        }
    }

    private Stream<Class<?>> listed(Class<?> service) {
        return ServiceLoader.load(service, loader).stream().map(ServiceLoader.Provider::type);
    }

    private static ValidatorFactory build(Configuration<?> configuration) {
        try {
            return configuration.buildValidatorFactory();
        } catch (ValidationException maybeNoExpressionLanguage) {
            if (!configuration.getClass().getName().startsWith(HibernateConstraints.PACKAGE)) {
                throw maybeNoExpressionLanguage;
            }
            return configuration()
                    .messageInterpolator(HibernateConstraints.withoutExpressionLanguage())
                    .buildValidatorFactory();
        }
    }

    static Configuration<?> configuration() {
        return Validation.byDefaultProvider().configure();
    }

    /** Runs a step of the provider's set-up, which may come later and on another thread, with the same class loader. */
    <R> R withLoader(Supplier<R> step) {
        Thread thread = Thread.currentThread();
        ClassLoader before = thread.getContextClassLoader();
        thread.setContextClassLoader(loader);
        try {
            return step.get();
        } finally {
            thread.setContextClassLoader(before);
        }
    }

    /** For metadata, and for the defaults of the factories that run constraints. */
    ValidatorFactory factory() {
        return requireNonNull(factory);
    }

    /** Returns what the provider sees on a class; null if there is none, or it refuses a class whose annotations say all. */
    public @Nullable BeanDescriptor describe(Class<?> type) {
        try {
            if (factory != null && !unreadable.containsKey(type)) {
                return factory.getValidator().getConstraintsForClass(type);
            }
        } catch (RuntimeException | LinkageError e) {
            unreadable.put(type, String.valueOf(e.getMessage()));
        }
        if (hasMappings) {
            throw refusal(XML + " may declare constraints on " + type.getName(), type);
        }
        return null;
    }

    /** Adds to a reason why the provider does not help with a declaration in a class. */
    public NeedsProvider refusal(String reason, Class<?> host) {
        String fault = unreadable.get(host);
        return new NeedsProvider(reason
                + (factory == null
                        ? ". That needs a Jakarta Validation provider: add org.hibernate.validator:hibernate-validator"
                        : fault != null ? ". The provider cannot read " + host.getSimpleName() + ": " + fault : ""));
    }

    /** Whether a constraint on a container is meant for its content, unless it says otherwise. */
    boolean unwraps(Class<?> container) {
        return unwrapped.stream().anyMatch(each -> each.isAssignableFrom(container));
    }

    List<Class<?>> listedValidators() {
        return listedValidators;
    }

    /** Whether a validator comes with the provider. */
    boolean owns(Class<?> validator) {
        String[] home = factory().getClass().getName().split("\\.", 4);
        return validator.getName().startsWith(String.join(".", home[0], home[1], home[2], ""));
    }

    /** Returns the clock that {@code validation.xml} provides, in place of the system's. */
    @SuppressWarnings("JavaTimeDefaultTimeZone") // Jakarta Validation judges local times in the zone of the JVM.
    public Clock clockFor(Clock given) {
        return factory != null && given.equals(Clock.systemDefaultZone())
                ? factory.getClockProvider().getClock()
                : given;
    }

    /** Returns the provider's message for a template, or null if there is no provider. */
    @Nullable
    String interpolate(String template, Attributes constraint, @Nullable Object value, Locale locale) {
        return factory == null
                ? null
                : factory.getMessageInterpolator().interpolate(template, new Subject(constraint, value), locale);
    }

    private record Subject(Attributes constraint, @Nullable Object value) implements MessageInterpolator.Context {
        @Override
        public ConstraintDescriptor<?> getConstraintDescriptor() {
            return constraint.toDescriptor();
        }

        @Override
        public @Nullable Object getValidatedValue() {
            return value;
        }

        @Override
        public <T> T unwrap(Class<T> type) {
            throw new ValidationException("The context is Urva's, not a " + type.getName());
        }
    }
}
