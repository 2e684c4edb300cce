package dev.urva.spring.internal.mapping;

import org.bson.BsonValue;

/** A proxy for an entity that has not been loaded yet. Its methods have a prefix, so that they do not clash with the entity's. */
public interface ReferenceProxy {
    BsonValue urvaReference();

    /** Loads the entity, and throws if it is gone. */
    Object urvaTarget();
}
