package dev.urva.internal.scalar;

import java.net.MalformedURLException;
import java.net.URL;
import java.util.IllformedLocaleException;
import java.util.Locale;
import java.util.Objects;
import java.util.TimeZone;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Text for the JDK types whose own parsers guess, or whose own text loses something. */
final class TextForms {
    private static final Pattern WITH_UNDERSCORES =
            Pattern.compile("([a-z]{2,8}|)(?:_([A-Z]{2}|\\d{3}|)(?:_(\\w+))?)?");

    private TextForms() {}

    /** The form that Spring Data and Morphia store, unless only a language tag gives the locale back. */
    static String of(Locale locale) {
        String plain = locale.toString();
        if (locale.equals(withUnderscores(plain))) {
            return plain;
        }
        if (!locale.equals(Locale.forLanguageTag(locale.toLanguageTag()))) {
            throw new CastException("the locale is not well formed");
        }
        return locale.toLanguageTag();
    }

    static Locale locale(String text) {
        Locale plain = withUnderscores(text);
        try {
            return plain != null
                    ? plain
                    : new Locale.Builder().setLanguageTag(asTag(text)).build();
        } catch (IllformedLocaleException e) {
            throw new CastException("expected a locale, such as en_US or en-US");
        }
    }

    /** {@code Locale.toString()} puts a script last: {@code zh_CN_#Hans}. */
    private static String asTag(String text) {
        return text.replaceFirst("^([a-z]+)_(\\w*)_#([A-Z][a-z]{3})$", "$1_$3_$2")
                .replaceFirst("_$", "")
                .replace('_', '-');
    }

    private static @Nullable Locale withUnderscores(String text) {
        Matcher parts = WITH_UNDERSCORES.matcher(text);
        return parts.matches()
                ? new Locale(parts.group(1), Objects.toString(parts.group(2), ""), Objects.toString(parts.group(3), ""))
                : null;
    }

    static String of(TimeZone zone) {
        if (!zone(zone.getID()).hasSameRules(zone)) {
            throw new CastException("the time zone has rules of its own, which its id does not name");
        }
        return zone.getID();
    }

    /** {@code getTimeZone} answers GMT for an id that it does not know. */
    static TimeZone zone(String id) {
        TimeZone zone = TimeZone.getTimeZone(id);
        if (zone.getID().equals("GMT") && !id.equals("GMT")) {
            throw new CastException("expected the id of a time zone, such as Europe/Paris");
        }
        return zone;
    }

    static URL url(String text) {
        try {
            return new URL(text);
        } catch (MalformedURLException e) {
            throw new CastException("expected a URL with a known protocol");
        }
    }
}
