package dev.urva.spring.internal.repository;

import dev.urva.spring.UrvaRepository;
import dev.urva.spring.internal.error.SetupException;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.beans.factory.config.BeanReference;
import org.springframework.beans.factory.support.BeanDefinitionRegistry;
import org.springframework.beans.factory.support.RootBeanDefinition;
import org.springframework.context.annotation.ComponentScan;
import org.springframework.core.env.Environment;
import org.springframework.core.io.ResourceLoader;
import org.springframework.core.type.AnnotationMetadata;
import org.springframework.data.repository.config.AnnotationRepositoryConfigurationSource;
import org.springframework.data.repository.config.RepositoryConfigurationDelegate;
import org.springframework.data.repository.config.RepositoryConfigurationExtensionSupport;
import org.springframework.data.repository.core.RepositoryMetadata;
import org.springframework.data.repository.core.support.RepositoryFactoryBeanSupport;
import org.springframework.data.repository.query.QueryLookupStrategy;
import org.springframework.data.util.Streamable;

/**
 * Registers a bean for each interface that extends {@link UrvaRepository}. Spring Data's own modules claim a repository by its entity's
 * annotations, so this runs after them, and takes those back.
 */
public final class RepositoryScan {
    /** The attributes that Spring Data reads from the annotation which enables a module. */
    @Retention(RetentionPolicy.RUNTIME)
    @interface Enabling {
        String[] value() default {};

        String[] basePackages() default {};

        Class<?>[] basePackageClasses() default {};

        ComponentScan.Filter[] includeFilters() default {};

        ComponentScan.Filter[] excludeFilters() default {};

        String repositoryImplementationPostfix() default "Impl";

        String namedQueriesLocation() default "";

        QueryLookupStrategy.Key queryLookupStrategy() default QueryLookupStrategy.Key.CREATE_IF_NOT_FOUND;

        Class<?> repositoryFactoryBeanClass() default ModelRepositoryFactoryBean.class;

        boolean considerNestedRepositories() default true;
    }

    @Enabling
    private static final class Extension extends RepositoryConfigurationExtensionSupport {
        @Override
        public String getModuleName() {
            return "Urva";
        }

        @Override
        public String getModuleIdentifier() {
            return "urva";
        }

        @SuppressWarnings("deprecation") // It is abstract all the same.
        @Override
        protected String getModulePrefix() {
            return getModuleIdentifier();
        }

        @Override
        public String getDefaultNamedQueryLocation() {
            return "classpath*:META-INF/mongo-named-queries.properties";
        }

        @Override
        public String getRepositoryFactoryBeanClassName() {
            return ModelRepositoryFactoryBean.class.getName();
        }

        @Override
        public String getRepositoryBaseClassName() {
            return ModelRepository.class.getName();
        }

        @Override
        protected boolean useRepositoryConfiguration(RepositoryMetadata metadata) {
            return isOurs(metadata.getRepositoryInterface());
        }

        @Override
        protected boolean isStrictRepositoryCandidate(RepositoryMetadata metadata) {
            return isOurs(metadata.getRepositoryInterface());
        }
    }

    private RepositoryScan() {}

    private static boolean isOurs(Class<?> repository) {
        return UrvaRepository.class.isAssignableFrom(repository);
    }

    public static void register(
            BeanDefinitionRegistry registry, List<String> packages, ResourceLoader resources, Environment environment) {
        Set<String> all = new TreeSet<>(packages);
        for (String name : registry.getBeanDefinitionNames()) {
            BeanDefinition definition = registry.getBeanDefinition(name);
            Class<?> repository = repositoryOf(definition);
            if (repository != null && isOurs(repository)) {
                requirePlain(definition, repository);
                registry.removeBeanDefinition(name);
                all.add(repository.getPackageName());
            }
        }
        List<String> outermost = all.stream()
                .filter(name -> all.stream().noneMatch(outer -> name.startsWith(outer + ".")))
                .toList();
        AnnotationRepositoryConfigurationSource source =
                new AnnotationRepositoryConfigurationSource(
                        AnnotationMetadata.introspect(Extension.class),
                        Enabling.class,
                        resources,
                        environment,
                        registry,
                        null) {
                    @Override
                    public Streamable<String> getBasePackages() {
                        return Streamable.of(outermost);
                    }

                    @Override
                    public String getResourceDescription() {
                        return "Urva's scan of " + outermost;
                    }
                };
        new RepositoryConfigurationDelegate(source, resources, environment)
                .registerRepositoriesIn(registry, new Extension());
    }

    /** Throws if the scan that claimed a repository would have given it behaviour of the application's own. */
    private static void requirePlain(BeanDefinition definition, Class<?> repository) {
        Object base = definition.getPropertyValues().get("repositoryBaseClass");
        String setting = definition.getPropertyValues().get("mongoOperations") instanceof BeanReference template
                        && !template.getBeanName().equals("mongoTemplate")
                ? "the template `" + template.getBeanName() + "`"
                : Stream.of(base instanceof Class<?> type ? type.getName() : base, definition.getBeanClassName())
                        .filter(name -> name != null && !name.toString().startsWith("org.springframework."))
                        .map(name -> "the class " + name)
                        .findFirst()
                        .orElse(null);
        if (setting != null) {
            throw new SetupException(
                    "@EnableMongoRepositories gives " + repository.getSimpleName() + " " + setting
                            + ", which Urva does not use. Leave that repository to Spring Data, or take it out of that scan to run it on the Odm bean without");
        }
    }

    private static @Nullable Class<?> repositoryOf(BeanDefinition definition) {
        return definition instanceof RootBeanDefinition root
                        && root.getResolvableType().getRawClass() != null
                ? root.getResolvableType()
                        .as(RepositoryFactoryBeanSupport.class)
                        .resolveGeneric(0)
                : null;
    }
}
