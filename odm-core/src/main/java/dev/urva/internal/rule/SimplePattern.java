package dev.urva.internal.rule;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A whole-text pattern of counted character classes, such as {@code [A-Z]{2}-\d{3,5}}, as lookup tables. Most patterns on
 * fields are of this kind, and a {@link Matcher} costs more than all of a document's other rules together.
 */
public final class SimplePattern {
    private static final int ASCII = 128;
    private static final Pattern RUN = Pattern.compile(
            "\\G(\\[\\^?[^\\[\\]\\\\&]++]|\\\\[dwDW.+-]|[\\w @#%:,/=-])(?:\\{(\\d{1,4})(,(\\d{1,4})?)?}|([*+?]))?");

    /** The class of each position; the last one also serves all later positions. */
    private final boolean[][] classes;

    private final int minLength;
    private final int maxLength;

    private SimplePattern(boolean[][] classes, int minLength, int maxLength) {
        this.classes = classes;
        this.minLength = minLength;
        this.maxLength = maxLength;
    }

    /** Returns null for any other kind of pattern. Unless {@code whole}, the pattern must be anchored at both ends. */
    static @Nullable SimplePattern of(Pattern pattern, boolean whole) {
        String source = pattern.pattern();
        boolean starts = source.startsWith("^");
        boolean ends = source.endsWith("\\z");
        if (pattern.flags() != 0 || !(whole || (starts && ends))) {
            return null;
        }
        String body = source.substring(starts ? 1 : 0, source.length() - (ends ? 2 : 0));
        List<boolean[]> classes = new ArrayList<>();
        Matcher run = RUN.matcher(body);
        while (run.find()) {
            String symbol = Objects.toString(run.group(5), "");
            int min = run.group(2) != null
                    ? Integer.parseInt(run.group(2))
                    : symbol.equals("*") || symbol.equals("?") ? 0 : 1;
            int max = run.group(4) != null
                    ? Integer.parseInt(run.group(4))
                    : run.group(3) != null || symbol.equals("*") || symbol.equals("+")
                            ? Integer.MAX_VALUE
                            : symbol.equals("?") ? 1 : min;
            boolean[] members = membersOf(run.group(1));
            int before = classes.size();
            if (run.end() == body.length()) {
                classes.add(members);
                return new SimplePattern(
                        classes.toArray(boolean[][]::new), before + min, max == Integer.MAX_VALUE ? max : before + max);
            }
            // Only the last run may vary in length; otherwise matching would need to backtrack.
            if (min != max) {
                return null;
            }
            classes.addAll(Collections.nCopies(min, members));
        }
        return null;
    }

    private static boolean[] membersOf(String characterClass) {
        Pattern one = Pattern.compile(characterClass);
        boolean[] members = new boolean[ASCII];
        for (char c = 0; c < ASCII; c++) {
            members[c] = one.matcher(String.valueOf(c)).matches();
        }
        return members;
    }

    /** Returns null for text beyond ASCII, which is left to the real pattern. */
    @Nullable
    Boolean matches(String text) {
        boolean matches = text.length() >= minLength && text.length() <= maxLength;
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            if (c >= ASCII) {
                return null;
            }
            matches &= classes[Math.min(i, classes.length - 1)][c];
        }
        return matches;
    }
}
