package dev.urva.spring;

import static java.util.Objects.requireNonNull;

import dev.urva.schema.Conventions;
import dev.urva.spring.internal.mapping.MappingSettings;
import dev.urva.spring.internal.mapping.SpringDialect;
import java.time.ZoneId;
import java.util.List;
import org.springframework.data.domain.AuditorAware;

/**
 * Spring Data MongoDB's annotations and stored form, for {@link dev.urva.mongo.Odm.Builder#conventions}. In a Spring Boot application they
 * are on already. Not thread-safe, though what it builds is.
 */
public final class SpringDataConventions {
    private final MappingSettings mappingSettings = new MappingSettings();

    private SpringDataConventions() {}

    /** {@return a builder with Spring Data's defaults} */
    public static SpringDataConventions builder() {
        return new SpringDataConventions();
    }

    /**
     * Sets the zone in which local dates and times are stored.
     *
     * @param zone by default the JVM's, as in Spring Data
     * @return this builder
     */
    public SpringDataConventions zone(ZoneId zone) {
        mappingSettings.zone = requireNonNull(zone, "zone");
        return this;
    }

    /**
     * Fills {@code @CreatedBy} and {@code @LastModifiedBy}, which are otherwise plain fields.
     *
     * @param auditor tells who is writing
     * @return this builder
     */
    public SpringDataConventions auditor(AuditorAware<?> auditor) {
        mappingSettings.auditor = auditor::getCurrentAuditor;
        return this;
    }

    /**
     * Says where subclasses are looked for, besides the package of their parent.
     *
     * @param names the packages, each with those below it
     * @return this builder
     */
    public SpringDataConventions packages(String... names) {
        mappingSettings.packages = List.of(names);
        return this;
    }

    /**
     * Names the field that holds a document's class.
     *
     * @param key by default {@code _class}; if it is empty, only a subclass is named, in {@code _class}
     * @return this builder
     */
    public SpringDataConventions typeKey(String key) {
        mappingSettings.typeKey = requireNonNull(key, "key");
        return this;
    }

    /** {@return the conventions} */
    public Conventions build() {
        return new SpringDialect(mappingSettings);
    }
}
