package dev.urva.hook;

/** An option of a model's operation, which a hook can add to a {@link Query}. Only Urva implements this interface. */
public interface QueryOption {}
