package dev.urva.chain.internal.region;

import dev.urva.chain.internal.Casing;
import dev.urva.chain.internal.number.CheckDigits;
import dev.urva.chain.internal.text.Formats;
import dev.urva.internal.text.Blanks;
import java.util.Locale;
import java.util.Map;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Numbers whose formats are kept in tables, by country. */
public final class NationalNumbers {
    private static final Map<String, Predicate<String>> POSTAL_CODES = Formats.masks("postal-codes.txt");
    private static final Map<String, Predicate<String>> PASSPORTS = Formats.masks("passports.txt");
    private static final Map<String, Predicate<String>> PLATES = Formats.masks("licence-plates.txt");
    private static final Map<String, Predicate<String>> VAT_NUMBERS = Formats.masks("vat-numbers.txt");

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

    public static Predicate<String> vatNumbers(String country) {
        Predicate<String> format =
                Formats.choose(VAT_NUMBERS, country).and(number -> hasVatCheckDigit(country, number));
        Pattern prefix = Pattern.compile(
                switch (country) {
                    case "BY" -> "(?:УНП )?";
                    case "CH" -> "(?:CHE[- ]?)?";
                    case "GB" -> "GB";
                    default -> "(?:" + country + ")?";
                });
        return text -> {
            Matcher start = prefix.matcher(text);
            return start.lookingAt() && format.test(text.substring(start.end()));
        };
    }

    private static boolean hasVatCheckDigit(String country, String number) {
        String digits = number.replaceAll("\\D", "");
        return switch (country) {
            case "AU" ->
                digits.charAt(0) != '0'
                        && (CheckDigits.weighted(digits, 10, 1, 3, 5, 7, 9, 11, 13, 15, 17, 19) - 10) % 89 == 0;
            case "CH" ->
                CheckDigits.complement(CheckDigits.weighted(digits, 5, 4, 3, 2, 7, 6, 5, 4), 11)
                        == CheckDigits.digit(digits, 8);
            case "PT" -> TaxIds.isPortuguese(digits);
            default -> true;
        };
    }
}
