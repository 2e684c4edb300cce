package dev.urva.chain.internal.region;

import dev.urva.chain.internal.number.CheckDigits;
import dev.urva.chain.internal.text.Formats;
import java.util.Map;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** VAT numbers, by their countries' formats. */
public final class VatNumbers {
    private static final Map<String, Predicate<String>> FORMATS = Formats.masks("vat-numbers.txt");

    /** Forms that are too bare to tell from other numbers, and so pass only with their check digits. */
    private static final Map<String, Predicate<String>> BARE_FORMS = Map.of(
            "GB", Formats.mask("(?:GB|XI)? ?### ?#### ?##(?: ?###)?").and(text -> isBritish(digitsOf(text))),
            "BR", Formats.mask("(?:BR)?%{12}##").and(text -> isBrazilian(text.substring(text.length() - 14))),
            "NZ", Formats.mask("(?:NZ)?#{8}").and(text -> isOfNewZealand(digitsOf(text))));

    private VatNumbers() {}

    public static Predicate<String> of(String country) {
        Predicate<String> format =
                Formats.choose(FORMATS, country).and(number -> hasCheckDigit(country, digitsOf(number)));
        Pattern prefix = Pattern.compile(
                switch (country) {
                    case "BY" -> "(?:УНП )?";
                    case "CH" -> "(?:CHE[- ]?)?";
                    case "GB" -> "GB";
                    default -> "(?:" + country + ")?";
                });
        Predicate<String> afterPrefix = text -> {
            Matcher start = prefix.matcher(text);
            return start.lookingAt() && format.test(text.substring(start.end()));
        };
        // A Mexican number is made from a name, and may itself begin with MX.
        return afterPrefix
                .or(text -> country.equals("MX") && format.test(text))
                .or(BARE_FORMS.getOrDefault(country, text -> false));
    }

    private static String digitsOf(String text) {
        return text.replaceAll("\\D", "");
    }

    private static boolean hasCheckDigit(String country, String digits) {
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

    /** Newer numbers have 55 added to their sum, and some to their check digits. */
    private static boolean isBritish(String digits) {
        int rest = (CheckDigits.falling(digits, 7, 8) + Formats.number(digits, 7, 9)) % 97;
        return rest == 0 || rest == 42 || rest == 55;
    }

    /** In a CNPJ, a letter counts as its distance from the digit 0. */
    private static boolean isBrazilian(String number) {
        return IntStream.of(12, 13).allMatch(length -> {
            int sum = IntStream.range(0, length)
                    .map(i -> CheckDigits.digit(number, length - 1 - i) * (2 + i % 8))
                    .sum();
            return CheckDigits.complement(sum, 11) % 10 == CheckDigits.digit(number, length);
        });
    }

    private static boolean isOfNewZealand(String digits) {
        int check = CheckDigits.complement(CheckDigits.weighted(digits, 2, 7, 6, 5, 4, 3, 2), 11);
        return (check < 10 ? check : CheckDigits.complement(CheckDigits.weighted(digits, 4, 3, 2, 5, 2, 7, 6), 11))
                == CheckDigits.digit(digits, 7);
    }
}
