package dev.urva.internal.jakarta;

import dev.urva.internal.rule.Rule;
import dev.urva.internal.text.Display;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.Properties;
import java.util.PropertyResourceBundle;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Compiles a constraint's message: bundle keys, attributes and the simple expressions that need no EL engine. */
public final class Interpolator {
    private static final int MAX_BUNDLE_DEPTH = 20;
    private static final Pattern TOKEN = Pattern.compile("\\\\([\\\\{}$])|(\\$?)\\{([^{}]*+)}");
    private static final Pattern CHOICE = Pattern.compile("(\\w+)(?: *== *(\\w+))? *\\? *'([^']*)' *: *'([^']*)'");

    private static final Pattern KEY = Pattern.compile("[\\w.-]+");

    final Locale locale;
    private final Provider provider;
    private final Properties defaults = new Properties();
    private final Properties bundle = new Properties();
    private final UnaryOperator<@Nullable String> overrides;

    /** {@code overrides} gives the text of a key, or null to look in the bundles. */
    public Interpolator(
            Provider provider, Locale locale, Class<?> modelType, UnaryOperator<@Nullable String> overrides) {
        this.overrides = overrides;
        this.provider = provider;
        this.locale = locale;
        load(Interpolator.class.getResourceAsStream("defaults.properties"), defaults);
        ClassLoader context = Thread.currentThread().getContextClassLoader();
        // ResourceBundle would fall back on the JVM's locale.
        for (String suffix :
                List.of("", "_" + locale.getLanguage(), "_" + locale.getLanguage() + "_" + locale.getCountry())) {
            for (ClassLoader loader : Arrays.asList(modelType.getClassLoader(), context)) {
                if (loader != null) {
                    load(loader.getResourceAsStream("ValidationMessages" + suffix + ".properties"), bundle);
                }
            }
        }
    }

    private static void load(@Nullable InputStream source, Properties bundle) {
        if (source == null) {
            return;
        }
        try (source) {
            PropertyResourceBundle entries = new PropertyResourceBundle(source);
            entries.keySet().forEach(key -> bundle.put(key, entries.getString(key)));
        } catch (IOException e) {
            throw new UncheckedIOException("Cannot read a ValidationMessages bundle", e);
        }
    }

    Rule.Wording compile(Attributes constraint) {
        String template = constraint.get("message", String.class);
        if (!provider.hasOwnMessages) {
            return compile(template, constraint, true);
        }
        return (kind, path, value, hidden) -> Objects.requireNonNullElseGet(
                provider.interpolate(withOverrides(template), constraint, hidden ? Display.REDACTED : value, locale),
                () -> compile(template, constraint, false).word(kind, path, value, hidden));
    }

    /** Puts the application's own texts in place of their keys, for a provider that does not know them. */
    String withOverrides(String template) {
        return TOKEN.matcher(template).replaceAll(token -> {
            String text = "".equals(token.group(2)) ? overrides.apply(token.group(3)) : null;
            return Matcher.quoteReplacement(text != null ? text : token.group());
        });
    }

    /** Returns the provider's text for a key that the application's bundles lack, such as a translation; null if it has none. */
    private @Nullable String providersText(String key, Attributes constraint) {
        if (!KEY.matcher(key).matches() || (locale.equals(Locale.ROOT) && defaults.containsKey(key))) {
            return null;
        }
        String text = provider.interpolate("{" + key + "}", constraint, null, locale);
        // With no EL engine, its expressions stay as they are.
        return text == null || text.equals("{" + key + "}") || text.contains("${") ? null : text;
    }

    /** A template that a validator built may hold user input, so its expressions stay text. */
    Rule.Wording compileAtRunTime(String template, Attributes constraint) {
        Rule.Wording own = compile(template, constraint, false);
        Rule.Wording declared = compile(constraint);
        return (kind, path, value, hidden) -> (hidden ? declared : own).word(kind, path, value, hidden);
    }

    private Rule.Wording compile(String template, Attributes constraint, boolean evaluates) {
        List<StringBuilder> aroundValue = new ArrayList<>(List.of(new StringBuilder()));
        expand(template, constraint, evaluates, aroundValue, 0);
        List<String> parts = aroundValue.stream().map(StringBuilder::toString).toList();
        if (parts.size() == 1) {
            return Rule.Wording.fixed(parts.get(0));
        }
        return (kind, path, value, hidden) -> String.join(hidden ? Display.REDACTED : Display.of(value), parts);
    }

    private void expand(
            String template, Attributes constraint, boolean evaluates, List<StringBuilder> parts, int depth) {
        Matcher token = TOKEN.matcher(template);
        int start = 0;
        while (token.find()) {
            StringBuilder out = parts.get(parts.size() - 1).append(template, start, token.start());
            start = token.end();
            String name = token.group(3);
            boolean isKey = name != null && token.group(2).isEmpty() && constraint.get(name) == null;
            String own =
                    isKey ? Optional.ofNullable(overrides.apply(name)).orElseGet(() -> bundle.getProperty(name)) : null;
            String provided = isKey && own == null ? providersText(name, constraint) : null;
            String text = isKey && own == null ? defaults.getProperty(name) : own;
            if (name == null) {
                out.append(token.group(1));
            } else if (constraint.get(name) != null) {
                out.append(token.group(2)).append(Display.of(constraint.get(name), 1000));
            } else if (provided != null) {
                out.append(provided);
            } else if (text != null && depth < MAX_BUNDLE_DEPTH) {
                expand(text, constraint, evaluates, parts, depth + 1);
            } else if (token.group(2).isEmpty() || !evaluates) {
                out.append(token.group());
            } else if (name.strip().equals("validatedValue")) {
                parts.add(new StringBuilder());
            } else {
                out.append(evaluate(name.strip(), constraint));
            }
        }
        parts.get(parts.size() - 1).append(template, start, template.length());
    }

    private static String evaluate(String expression, Attributes constraint) {
        Matcher choice = CHOICE.matcher(expression);
        if (!choice.matches() || constraint.get(choice.group(1)) == null) {
            throw new NeedsProvider("the message of " + constraint.name() + " holds the expression ${" + expression
                    + "}; use ${validatedValue}, {attribute} or plain text");
        }
        return choice.group(
                String.valueOf(constraint.get(choice.group(1))).equals(Objects.toString(choice.group(2), "true"))
                        ? 3
                        : 4);
    }
}
