package dev.urva.schema;

import static java.util.Objects.requireNonNull;

import dev.urva.internal.rule.Checks;
import dev.urva.internal.rule.MessageTemplate;
import dev.urva.internal.rule.Rule;
import dev.urva.internal.text.Blanks;
import dev.urva.internal.text.Regexes;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;

/** A text path. Lengths count UTF-16 units, as {@link String#length()} does. */
public final class StringType extends PathType<String, StringType> {
    StringType(PathSpec spec) {
        super(spec, StringType::new);
    }

    /** {@return the new declaration, which strips white space from both ends} */
    public StringType trim() {
        return setter(Blanks::trim);
    }

    /** {@return the new declaration, which lower-cases text whatever the locale} */
    public StringType lowercase() {
        return setter(text -> text.toLowerCase(Locale.ROOT));
    }

    /** {@return the new declaration, which upper-cases text whatever the locale} */
    public StringType uppercase() {
        return setter(text -> text.toUpperCase(Locale.ROOT));
    }

    /**
     * Allows only the given values. The kind is {@code enum}.
     *
     * @param values the allowed values
     * @return the new declaration
     */
    public StringType oneOf(String... values) {
        return allow((Object[]) values);
    }

    /**
     * Says that a value was stored as another before. That one loads as today's, filters for today's match it, and the next save or
     * migration rewrites it.
     *
     * @param former what was stored
     * @param today what it stands for
     * @return the new declaration
     */
    public StringType formerValue(String former, String today) {
        return with(declared -> {
            Map<String, String> all = new LinkedHashMap<>(declared.formerValues);
            if (all.put(requireNonNull(former, "former"), requireNonNull(today, "today")) != null
                    || all.values().stream().anyMatch(all::containsKey)) {
                throw new IllegalArgumentException(
                        "The former value `" + former + "` must stand for one value, which is no former one");
            }
            declared.formerValues = all;
        });
    }

    /**
     * Requires a pattern to be found in the text. Empty text passes. The kind is "regexp".
     *
     * @param regex a Java pattern, in which {@code $} means the very end
     * @return the new declaration
     */
    public StringType match(String regex) {
        return match(Regexes.withStrictEnd(regex));
    }

    /**
     * Requires a compiled pattern, as it is, to be found in the text. Empty text passes.
     *
     * @param pattern the pattern
     * @return the new declaration
     */
    public StringType match(Pattern pattern) {
        Rule.Wording wording = MessageTemplate.of("Path `{PATH}` is invalid ({VALUE}).");
        return add("regexp", Rule.of("regexp", new Checks.Matches(pattern, false), wording));
    }

    /**
     * Sets the least length. The message may use {@code {MINLENGTH}} and {@code {LENGTH}}.
     *
     * @param length the least length
     * @return the new declaration
     */
    public StringType minLength(int length) {
        String message =
                "Path `{PATH}` (`{EXCERPT}`, length {LENGTH}) is shorter than the minimum allowed length ({MINLENGTH}).";
        return rule("minlength", new Checks.Size(length, Integer.MAX_VALUE), message, "MINLENGTH", length);
    }

    /**
     * Sets the greatest length. The message may use {@code {MAXLENGTH}} and {@code {LENGTH}}.
     *
     * @param length the greatest length
     * @return the new declaration
     */
    public StringType maxLength(int length) {
        String message =
                "Path `{PATH}` (`{EXCERPT}`, length {LENGTH}) is longer than the maximum allowed length ({MAXLENGTH}).";
        return rule("maxlength", new Checks.Size(0, length), message, "MAXLENGTH", length);
    }
}
