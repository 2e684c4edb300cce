package dev.urva.chain.internal.region;

import dev.urva.chain.internal.Casing;
import dev.urva.chain.internal.text.Formats;
import dev.urva.internal.text.Blanks;
import java.util.Locale;
import java.util.Map;
import java.util.function.Predicate;

/** Numbers whose formats are kept in tables, by country. */
public final class NationalNumbers {
    private static final Map<String, Predicate<String>> POSTAL_CODES = Formats.masks("postal-codes.txt");
    private static final Map<String, Predicate<String>> PASSPORTS = Formats.masks("passports.txt");
    private static final Map<String, Predicate<String>> PLATES = Formats.masks("licence-plates.txt");

    private NationalNumbers() {}

    public static Predicate<String> postalCodes(String country) {
        return Formats.chooseOrAny(POSTAL_CODES, country);
    }

    public static Predicate<String> plates(String locale) {
        Predicate<String> format = Formats.chooseOrAny(PLATES, locale);
        return locale.equals("sv-SE") ? text -> format.test(Blanks.trim(text)) : format;
    }

    public static Predicate<String> passports(String country) {
        Predicate<String> format = Formats.choose(PASSPORTS, country.toUpperCase(Locale.ROOT));
        return text -> format.test(Casing.upper(Formats.replaceBlanks(text, "")));
    }
}
