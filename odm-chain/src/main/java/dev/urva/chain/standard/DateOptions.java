package dev.urva.chain.standard;

import java.util.List;

/** The options of {@code isDate}. Immutable: each method returns a changed copy. */
public final class DateOptions extends Options<DateOptions> {
    String format = "YYYY/MM/DD";
    List<String> delimiters = List.of("/", "-");
    boolean strictMode;

    private DateOptions() {}

    /** {@return the default options} */
    public static DateOptions defaults() {
        return new DateOptions();
    }

    /**
     * Sets the order and width of the parts.
     *
     * @param value {@code "YYYY/MM/DD"} unless set
     * @return the changed options
     */
    public DateOptions format(String value) {
        return with(copy -> copy.format = value);
    }

    /**
     * Sets the allowed separators, in place of slash and hyphen.
     *
     * @param value a slash and a hyphen unless set
     * @return the changed options
     */
    public DateOptions delimiters(String... value) {
        return with(copy -> copy.delimiters = List.of(value));
    }

    /**
     * Requires the format's own separator and length.
     *
     * @param value {@code false} unless set
     * @return the changed options
     */
    public DateOptions strictMode(boolean value) {
        return with(copy -> copy.strictMode = value);
    }
}
