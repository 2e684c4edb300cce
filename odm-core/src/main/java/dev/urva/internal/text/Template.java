package dev.urva.internal.text;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A message with {@code {NAME}} placeholders, filled in one pass so that values are never expanded. */
public final class Template {
    private static final Pattern PLACEHOLDER = Pattern.compile("\\{([A-Z]++)}");

    /** Literal text at even positions, placeholder names at odd ones. */
    private final String[] parts;

    public Template(String text) {
        List<String> found = new ArrayList<>();
        Matcher matcher = PLACEHOLDER.matcher(text);
        int end = 0;
        while (matcher.find()) {
            found.add(text.substring(end, matcher.start()));
            found.add(matcher.group(1));
            end = matcher.end();
        }
        found.add(text.substring(end));
        parts = found.toArray(String[]::new);
    }

    /** Fills the placeholders; one that {@code values} does not know stays as written. */
    public String fill(Function<String, @Nullable String> values) {
        if (parts.length == 1) {
            return parts[0];
        }
        StringBuilder out = new StringBuilder(96).append(parts[0]);
        for (int i = 1; i < parts.length; i += 2) {
            String value = values.apply(parts[i]);
            out.append(value == null ? "{" + parts[i] + "}" : value).append(parts[i + 1]);
        }
        return out.toString();
    }
}
