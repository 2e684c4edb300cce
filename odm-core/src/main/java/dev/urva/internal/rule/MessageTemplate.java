package dev.urva.internal.rule;

import dev.urva.internal.text.Display;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A message with {@code {NAME}} placeholders, filled in one pass so that values are never expanded. */
public final class MessageTemplate implements Rule.Wording {
    private static final Pattern PLACEHOLDER = Pattern.compile("\\{([A-Z]++)}");
    private static final String NAMES = "(?:PATH|KIND|VALUE|EXCERPT|LENGTH)";
    private static final Pattern BRACES = Pattern.compile("\\{(?=" + NAMES + "})|(?<=\\{" + NAMES + ")}");

    private static final int EXCERPT_LENGTH = 30;

    public static final MessageTemplate CAST = forCast("Cast to {KIND} failed for value {VALUE} at path \"{PATH}\"");

    /** The limits of the rule, by the names of their placeholders. */
    final Map<String, String> constants;

    private final boolean quotesValue;

    /** Literal text at even positions, placeholder names at odd ones. */
    private final String[] parts;

    /** Placeholders named in {@code constants} are filled now, so that each message has less to do. */
    private MessageTemplate(String text, Map<String, String> constants, boolean quotesValue) {
        this.constants = constants;
        this.quotesValue = quotesValue;
        String filled = PLACEHOLDER
                .matcher(text)
                .replaceAll(found -> Matcher.quoteReplacement(constants.getOrDefault(found.group(1), found.group())));
        // Interned, a name equals a literal without a look at its characters.
        parts = Stream.of(BRACES.split(filled, -1)).map(String::intern).toArray(String[]::new);
    }

    public static MessageTemplate of(String text) {
        return of(text, Map.of());
    }

    public static MessageTemplate of(String text, Map<String, String> constants) {
        return new MessageTemplate(text, constants, false);
    }

    /** In a cast message, {@code {VALUE}} brings its own quotes. */
    public static MessageTemplate forCast(String text) {
        return new MessageTemplate(text, Map.of(), true);
    }

    @Override
    public String word(String kind, String path, @Nullable Object value, boolean hidden) {
        IntFunction<String> filled = position -> switch (parts[position]) {
            case "PATH" -> Display.of(path, 300);
            case "KIND" -> kind;
            case "VALUE" -> hidden ? Display.REDACTED : quotesValue ? '"' + Display.of(value) + '"' : Display.of(value);
            case "EXCERPT" -> hidden ? Display.REDACTED : Display.of(value, EXCERPT_LENGTH);
            case "LENGTH" -> hidden ? Display.REDACTED : value == null ? "0" : String.valueOf(Checks.sizeOf(value));
            default -> throw new IllegalStateException(parts[position]);
        };
        return switch (parts.length) {
            case 1 -> parts[0];
            // Concatenation sizes the message exactly, where a builder copies it twice.
            case 3 -> parts[0] + filled.apply(1) + parts[2];
            case 5 -> parts[0] + filled.apply(1) + parts[2] + filled.apply(3) + parts[4];
            default -> {
                StringBuilder out = new StringBuilder(128).append(parts[0]);
                for (int i = 1; i < parts.length; i += 2) {
                    out.append(filled.apply(i)).append(parts[i + 1]);
                }
                yield out.toString();
            }
        };
    }
}
