package dev.urva.spring.internal.boot;

import dev.urva.document.Doc;
import dev.urva.mongo.Model;
import dev.urva.mongo.Odm;
import dev.urva.spring.internal.bridge.Generics;
import dev.urva.spring.internal.repository.Models;
import dev.urva.spring.internal.repository.RepositoryScan;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.config.DependencyDescriptor;
import org.springframework.beans.factory.support.BeanDefinitionRegistry;
import org.springframework.beans.factory.support.BeanDefinitionRegistryPostProcessor;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.ContextAnnotationAutowireCandidateResolver;

/** Registers the repositories, and lets any {@code Model<T>} be injected. It has no order, and so runs after all configuration is read. */
public record BeanSetup(ApplicationContext context) implements BeanDefinitionRegistryPostProcessor {
    @Override
    public void postProcessBeanDefinitionRegistry(BeanDefinitionRegistry registry) {
        List<String> more = Binder.get(context.getEnvironment())
                .bind("urva.packages", Bindable.listOf(String.class))
                .orElseGet(List::of);
        RepositoryScan.register(registry, OdmSetup.packagesOf(context, more), context, context.getEnvironment());
        if (registry instanceof DefaultListableBeanFactory beans
                && beans.getAutowireCandidateResolver().getClass()
                        == ContextAnnotationAutowireCandidateResolver.class) {
            beans.setAutowireCandidateResolver(new ModelResolver(beans));
        }
    }

    /** Supplies the model of a class where the application has no bean for it. */
    private static final class ModelResolver extends ContextAnnotationAutowireCandidateResolver {
        private final DefaultListableBeanFactory beans;

        ModelResolver(DefaultListableBeanFactory beans) {
            this.beans = beans;
        }

        /** A model can have no proxy, and is cheap to make. */
        @Override
        public @Nullable Object getLazyResolutionProxyIfNecessary(
                DependencyDescriptor dependency, @Nullable String bean) {
            return dependency.getDependencyType() == Model.class
                    ? null
                    : super.getLazyResolutionProxyIfNecessary(dependency, bean);
        }

        @Override
        public @Nullable Object getSuggestedValue(DependencyDescriptor dependency) {
            Class<?> type = dependency.getDependencyType() == Model.class
                    ? dependency.getResolvableType().resolveGeneric(0)
                    : null;
            if (type == null
                    || type == Object.class
                    || type == Doc.class
                    || hasQualifier(dependency)
                    || hasBeanFor(type)) {
                return super.getSuggestedValue(dependency);
            }
            return Models.derived(beans.getBean(Odm.class), type);
        }

        private boolean hasBeanFor(Class<?> type) {
            return Stream.of(beans.getBeanNamesForType(Model.class, true, false))
                    .anyMatch(name -> Generics.argumentOf(beans, name, Model.class) == type);
        }
    }
}
