package dev.urva.spring.autoconfigure;

import dev.urva.spring.internal.web.ProblemResolver;
import dev.urva.spring.internal.web.UrvaJson;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBooleanProperty;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.data.web.PageableHandlerMethodArgumentResolver;
import org.springframework.data.web.config.EnableSpringDataWebSupport;
import org.springframework.web.servlet.HandlerExceptionResolver;
import tools.jackson.databind.JacksonModule;

/** Provides JSON for Urva's types, and problem responses for its errors. It needs no database, and so holds in test slices too. */
@AutoConfiguration
public final class UrvaWebAutoConfiguration {
    UrvaWebAutoConfiguration() {}

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(JacksonModule.class)
    static class Json {
        @Bean
        JacksonModule urvaJson() {
            return new UrvaJson();
        }
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(HandlerExceptionResolver.class)
    @ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.SERVLET)
    static class Web {
        @Bean
        @ConditionalOnBooleanProperty(name = "urva.problems", matchIfMissing = true)
        ProblemResolver urvaProblems() {
            return new ProblemResolver();
        }

        /** Lets a controller take a {@code Pageable}, where Boot's module for Spring Data is not there to do it. */
        @Configuration(proxyBeanMethods = false)
        @ConditionalOnMissingClass("org.springframework.boot.data.autoconfigure.web.DataWebAutoConfiguration")
        @ConditionalOnMissingBean(PageableHandlerMethodArgumentResolver.class)
        @EnableSpringDataWebSupport
        static class Paging {}
    }
}
