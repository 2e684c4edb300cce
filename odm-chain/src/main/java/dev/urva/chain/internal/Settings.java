package dev.urva.chain.internal;

/** The values behind one class of options. They are not changed once that has been handed out. */
public abstract class Settings implements Cloneable {
    public final Settings copy() {
        try {
            return (Settings) clone();
        } catch (CloneNotSupportedException e) {
            throw new AssertionError(e);
        }
    }
}
