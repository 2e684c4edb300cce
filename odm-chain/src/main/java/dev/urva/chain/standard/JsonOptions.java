package dev.urva.chain.standard;

/** The options of {@code isJSON}. Immutable: each method returns a changed copy. */
public final class JsonOptions extends Options<JsonOptions> {
    boolean allowPrimitives;
    boolean allowAnyValue;

    private JsonOptions() {}

    /** {@return the default options} */
    public static JsonOptions defaults() {
        return new JsonOptions();
    }

    /**
     * Also takes true, false and null.
     *
     * @param value {@code false} unless set
     * @return the changed options
     */
    public JsonOptions allowPrimitives(boolean value) {
        return with(copy -> copy.allowPrimitives = value);
    }

    /**
     * Takes any JSON value.
     *
     * @param value {@code false} unless set
     * @return the changed options
     */
    public JsonOptions allowAnyValue(boolean value) {
        return with(copy -> copy.allowAnyValue = value);
    }
}
