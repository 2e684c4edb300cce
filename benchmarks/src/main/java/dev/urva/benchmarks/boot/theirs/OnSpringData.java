package dev.urva.benchmarks.boot.theirs;

import dev.urva.spring.autoconfigure.UrvaAutoConfiguration;
import jakarta.validation.Validation;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBooleanProperty;
import org.springframework.context.annotation.Bean;
import org.springframework.data.mongodb.core.mapping.event.ValidatingEntityCallback;

/** Spring Data, which validates what it saves unless told not to. */
@EnableAutoConfiguration(exclude = UrvaAutoConfiguration.class)
public class OnSpringData {
    @Bean
    @ConditionalOnBooleanProperty(name = "validating", matchIfMissing = true)
    ValidatingEntityCallback validation() {
        return new ValidatingEntityCallback(
                Validation.buildDefaultValidatorFactory().getValidator());
    }
}
