package dev.urva.chain.standard;

import dev.urva.chain.internal.text.Texts.LengthSettings;
import java.util.stream.IntStream;

/** The options of {@code isLength} and {@code isByteLength}. Immutable: each method returns a changed copy. */
public final class LengthOptions extends Options<LengthOptions> {
    private LengthOptions() {
        super(new LengthSettings());
    }

    LengthSettings settings() {
        return (LengthSettings) values;
    }

    /** {@return the default options} */
    public static LengthOptions defaults() {
        return new LengthOptions();
    }

    /**
     * Sets the least length.
     *
     * @param value {@code 0} unless set
     * @return the changed options
     */
    public LengthOptions min(int value) {
        return with(copy -> copy.settings().min = value);
    }

    /**
     * Sets the greatest length.
     *
     * @param value none unless set
     * @return the changed options
     */
    public LengthOptions max(int value) {
        return with(copy -> copy.settings().max = value);
    }

    /**
     * Allows only these lengths.
     *
     * @param value none unless set
     * @return the changed options
     */
    public LengthOptions discreteLengths(int... value) {
        return with(copy ->
                copy.settings().discreteLengths = IntStream.of(value).boxed().toList());
    }
}
