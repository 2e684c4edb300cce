package dev.urva.chain.http;

/** How much of a request a guard takes. */
record Limits(int bodyBytes, int depth, int formFields, int fields) {
    static final int MAX_DEPTH = 100;
    static final Limits USUAL = new Limits(1 << 20, MAX_DEPTH, 10_000, 200_000);

    /** Whether these may refuse what others have let through. */
    boolean areBelow(Limits others) {
        return bodyBytes < others.bodyBytes || depth < others.depth || formFields < others.formFields;
    }
}
