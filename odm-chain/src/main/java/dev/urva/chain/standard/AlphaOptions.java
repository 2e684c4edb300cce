package dev.urva.chain.standard;

import dev.urva.chain.internal.text.Alphabets.AlphaSettings;
import java.util.regex.Pattern;

/** The options of {@code isAlpha} and {@code isAlphanumeric}. Immutable: each method returns a changed copy. */
public final class AlphaOptions extends Options<AlphaOptions> {
    private AlphaOptions() {
        super(new AlphaSettings());
    }

    AlphaSettings settings() {
        return (AlphaSettings) values;
    }

    /** {@return the default options} */
    public static AlphaOptions defaults() {
        return new AlphaOptions();
    }

    /**
     * Chooses the alphabet.
     *
     * @param value {@code "en-US"} unless set
     * @return the changed options
     */
    public AlphaOptions locale(String value) {
        return with(copy -> copy.settings().locale = value);
    }

    /**
     * Passes over these characters.
     *
     * @param value {@code ""} unless set
     * @return the changed options
     */
    public AlphaOptions ignore(String value) {
        return with(copy -> copy.settings().ignore = value);
    }

    /**
     * Passes over whatever this matches.
     *
     * @param value none unless set
     * @return the changed options
     */
    public AlphaOptions ignoreMatches(Pattern value) {
        return with(copy -> copy.settings().ignoreMatches = value);
    }
}
