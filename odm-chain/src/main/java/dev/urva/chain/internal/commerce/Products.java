package dev.urva.chain.internal.commerce;

import dev.urva.chain.internal.Casing;
import dev.urva.chain.internal.number.CheckDigits;
import dev.urva.chain.internal.text.Formats;
import java.util.function.Predicate;

/** The numbers of goods, publications, devices and containers. */
public final class Products {
    public static final Predicate<String> ISRC = Formats.mask("@@%%%#{7}");

    private static final Predicate<String> EAN = Formats.mask("#{8}|#{13,14}");
    private static final Predicate<String> ISBN_10 = Formats.mask("#{9}[#X]");
    private static final Predicate<String> ISSN = Formats.mask("####-?###[#Xx]");
    private static final Predicate<String> HYPHENATED_IMEI = Formats.mask("##-#{6}-#{6}-#");
    private static final Predicate<String> CONTAINER = Formats.mask("@@@(?:U#{7}|[JZ]#{6,7})");

    private Products() {}

    public static boolean isEan(String text) {
        return EAN.test(text) && CheckDigits.passesGs1(text);
    }

    public static boolean isIsbn(String text, int version) {
        String isbn = Formats.replaceBlanks(text, "").replace("-", "");
        return version == 10
                ? ISBN_10.test(isbn) && passesMod11(isbn)
                : version == 13 && isbn.length() == 13 && isEan(isbn);
    }

    public static boolean isIssn(String text, boolean caseSensitive, boolean requireHyphen) {
        return ISSN.test(text)
                && (text.contains("-") || !requireHyphen)
                && !(caseSensitive && text.endsWith("x"))
                && passesMod11(text.replace("-", ""));
    }

    private static boolean passesMod11(String number) {
        int last = number.length() - 1;
        return CheckDigits.complement(CheckDigits.falling(number, last, number.length()), 11)
                == Math.min(10, CheckDigits.digit(number, last));
    }

    public static boolean isImei(String text, boolean allowHyphens) {
        return allowHyphens
                ? HYPHENATED_IMEI.test(text) && CheckDigits.passesLuhn(text.replace("-", ""))
                : text.length() == 15 && CheckDigits.passesLuhn(text);
    }

    public static boolean isContainer(String text) {
        String number = Casing.upper(text);
        if (!CONTAINER.test(number)) {
            return false;
        }
        int sum = 0;
        for (int i = 0; i < 10; i++) {
            int value = Character.digit(number.charAt(i), 36);
            // The values of letters skip the multiples of 11.
            sum += (value + Math.max(0, value - 1) / 10) << i;
        }
        return number.length() == 10 || sum % 11 % 10 == CheckDigits.digit(number, 10);
    }
}
