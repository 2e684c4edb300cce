package dev.urva.schema;

/**
 * Another mapper's annotations and stored form, for classes that were written for it. {@code odm-spring} has Spring
 * Data's. Only Urva implements this interface.
 */
public interface Conventions {}
