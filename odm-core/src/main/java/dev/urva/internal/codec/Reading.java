package dev.urva.internal.codec;

/** How stored values are read. */
public enum Reading {
    /** Casts what it can, and fills in defaults. */
    LOAD,
    /** Casts what it can, and leaves absent paths absent. */
    BARE,
    /** Takes the document as it is: a value of another type is an error, even if it could be cast. */
    EXACT
}
