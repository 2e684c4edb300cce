package dev.urva.chain.standard;

import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The options of {@code isAlpha} and {@code isAlphanumeric}. Immutable: each method returns a changed copy. */
public final class AlphaOptions extends Options<AlphaOptions> {
    String locale = "en-US";
    String ignore = "";

    @Nullable
    Pattern ignoreMatches;

    private AlphaOptions() {}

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
        return with(copy -> copy.locale = value);
    }

    /**
     * Passes over these characters.
     *
     * @param value {@code ""} unless set
     * @return the changed options
     */
    public AlphaOptions ignore(String value) {
        return with(copy -> copy.ignore = value);
    }

    /**
     * Passes over whatever this matches.
     *
     * @param value none unless set
     * @return the changed options
     */
    public AlphaOptions ignoreMatches(Pattern value) {
        return with(copy -> copy.ignoreMatches = value);
    }
}
