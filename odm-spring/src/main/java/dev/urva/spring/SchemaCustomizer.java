package dev.urva.spring;

import dev.urva.schema.ClassSchema;

/**
 * A bean that adds hooks, rules or indexes to the model of one class. They hold for its repositories, and wherever the model is injected.
 *
 * @param <T> that class, or a supertype of several
 */
@FunctionalInterface
public interface SchemaCustomizer<T> {
    /**
     * Extends a schema before it is built.
     *
     * @param schema the schema
     */
    void customize(ClassSchema.Builder<T> schema);
}
