package dev.urva.internal.text;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A message with {@code {NAME}} placeholders, filled in one pass so that values are never expanded. */
public final class Template {
    private static final Pattern PLACEHOLDER = Pattern.compile("\\{([A-Z]++)}");

    /** Literal text at even positions, placeholder names at odd ones. */
    private final String[] parts;

    /** Placeholders named in {@code constants} are filled now, so that each message has less to do. */
    public Template(String text, Map<String, String> constants) {
        List<String> found = new ArrayList<>();
        StringBuilder literal = new StringBuilder();
        Matcher matcher = PLACEHOLDER.matcher(text);
        int from = 0;
        while (matcher.find()) {
            literal.append(text, from, matcher.start());
            from = matcher.end();
            String constant = constants.get(matcher.group(1));
            if (constant != null) {
                literal.append(constant);
            } else {
                found.add(literal.toString());
                // Interned, a name equals a literal without a look at its characters.
                found.add(matcher.group(1).intern());
                literal.setLength(0);
            }
        }
        found.add(literal.append(text, from, text.length()).toString());
        parts = found.toArray(String[]::new);
    }

    /** Fills the other placeholders; one that {@code values} does not know stays as written. */
    public String fill(Function<String, @Nullable String> values) {
        return switch (parts.length) {
            case 1 -> parts[0];
            // Concatenation sizes the message exactly, where a builder copies it twice.
            case 3 -> parts[0] + valueAt(1, values) + parts[2];
            case 5 -> parts[0] + valueAt(1, values) + parts[2] + valueAt(3, values) + parts[4];
            default -> {
                StringBuilder out = new StringBuilder(128).append(parts[0]);
                for (int i = 1; i < parts.length; i += 2) {
                    out.append(valueAt(i, values)).append(parts[i + 1]);
                }
                yield out.toString();
            }
        };
    }

    private String valueAt(int position, Function<String, @Nullable String> values) {
        String value = values.apply(parts[position]);
        return value == null ? "{" + parts[position] + "}" : value;
    }
}
