package dev.urva.spring;

import dev.urva.mongo.Odm;

/** A bean that has the last word on the auto-configured {@link Odm}, to add converters, say. */
@FunctionalInterface
public interface OdmCustomizer {
    /**
     * Changes the ODM before it is built.
     *
     * @param odm its builder
     */
    void customize(Odm.Builder odm);
}
