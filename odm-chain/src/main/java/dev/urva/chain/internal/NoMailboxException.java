package dev.urva.chain.internal;

/** Thrown where normalizing an e-mail address leaves nothing before the at sign. */
public final class NoMailboxException extends IllegalArgumentException {
    private static final long serialVersionUID = 1L;

    public NoMailboxException() {
        super("the address has no name before its tag or at sign");
    }
}
