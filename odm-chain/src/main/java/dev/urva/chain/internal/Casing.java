package dev.urva.chain.internal;

import java.util.Locale;
import java.util.function.UnaryOperator;

/** Changes letter case whatever the locale, in linear time: the JDK's own is quadratic on text full of ß, İ or Σ. */
public final class Casing {
    private static final int PIECE = 128;

    private Casing() {}

    public static String lower(String text) {
        return inPieces(text.length() <= PIECE ? text : withSmallSigmas(text), piece -> piece.toLowerCase(Locale.ROOT));
    }

    public static String upper(String text) {
        return inPieces(text, piece -> piece.toUpperCase(Locale.ROOT));
    }

    /** A sigma has another form at the end of a word, which a piece alone could not tell. */
    private static String withSmallSigmas(String text) {
        char[] letters = text.toCharArray();
        for (int i = text.indexOf('Σ'); i >= 0; i = text.indexOf('Σ', i + 1)) {
            boolean endsWord = i > 0
                    && Character.isLetter(letters[i - 1])
                    && (i + 1 == letters.length || !Character.isLetter(letters[i + 1]));
            letters[i] = endsWord ? 'ς' : 'σ';
        }
        return new String(letters);
    }

    private static String inPieces(String text, UnaryOperator<String> change) {
        if (text.length() <= PIECE) {
            return change.apply(text);
        }
        StringBuilder out = new StringBuilder(text.length());
        int start = 0;
        while (start < text.length()) {
            int end = Math.min(text.length(), start + PIECE);
            if (end < text.length() && Character.isHighSurrogate(text.charAt(end - 1))) {
                end++;
            }
            out.append(change.apply(text.substring(start, end)));
            start = end;
        }
        return out.toString();
    }
}
