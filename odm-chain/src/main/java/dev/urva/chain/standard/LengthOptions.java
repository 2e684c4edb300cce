package dev.urva.chain.standard;

import java.util.List;
import java.util.stream.IntStream;

/** The options of {@code isLength} and {@code isByteLength}. Immutable: each method returns a changed copy. */
public final class LengthOptions extends Options<LengthOptions> {
    int min;
    int max = Integer.MAX_VALUE;
    List<Integer> discreteLengths = List.of();

    private LengthOptions() {}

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
        return with(copy -> copy.min = value);
    }

    /**
     * Sets the greatest length.
     *
     * @param value none unless set
     * @return the changed options
     */
    public LengthOptions max(int value) {
        return with(copy -> copy.max = value);
    }

    /**
     * Allows only these lengths.
     *
     * @param value none unless set
     * @return the changed options
     */
    public LengthOptions discreteLengths(int... value) {
        return with(copy -> copy.discreteLengths = IntStream.of(value).boxed().toList());
    }

    boolean allows(int length) {
        return length >= min && length <= max && (discreteLengths.isEmpty() || discreteLengths.contains(length));
    }
}
