package dev.urva.internal.text;

/** White space as JavaScript counts it, which includes the no-break space and the byte-order mark. */
public final class Blanks {
    private Blanks() {}

    public static boolean isBlank(int c) {
        if (c < 0x80) {
            return c == ' ' || (c >= '\t' && c <= '\r');
        }
        return c == 0xFEFF || Character.isSpaceChar(c);
    }

    public static String trim(String text) {
        int start = 0;
        int end = text.length();
        while (start < end && isBlank(text.charAt(start))) {
            start++;
        }
        while (end > start && isBlank(text.charAt(end - 1))) {
            end--;
        }
        return text.substring(start, end);
    }
}
