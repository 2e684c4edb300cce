package dev.urva.chain.internal.region;

import dev.urva.chain.internal.Casing;
import dev.urva.chain.internal.number.CheckDigits;
import dev.urva.chain.internal.text.Formats;
import java.util.Map;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Tax numbers: each locale's format, and its check. Those that hold a date of birth are in {@link PersonalNumbers}. */
public final class TaxIds {
    private static final Pattern PUNCTUATION = Pattern.compile("[-\\\\/!@#$%^&*()+=\\[\\]]");
    private static final Predicate<String> BELGIAN = bare(form("#{11}", PersonalNumbers::isBelgian));
    private static final Predicate<String> CANADIAN = form("#{9}", CheckDigits::passesLuhn);
    private static final Predicate<String> BALTIC =
            form("[1-6]#{6}(?:00[1-9]|0[1-9]#|[1-6]##|70#|710)#", PersonalNumbers::isEstonian);
    private static final Predicate<String> LUXEMBOURGISH = form("#{13}", PersonalNumbers::isLuxembourgish);

    private static final Map<String, Predicate<String>> BY_LOCALE = Map.ofEntries(
            Map.entry("bg-BG", form("#{10}", PersonalNumbers::isBulgarian)),
            Map.entry("cs-CZ", form("#{6}/?#{3,4}", text -> PersonalNumbers.isCzech(text.replace("/", "")))),
            Map.entry("de-AT", bare(CANADIAN)),
            Map.entry("de-DE", text -> isGerman(text.replace("/", "").replace("\\", ""))),
            Map.entry("dk-DK", form("#{6}-?####", text -> PersonalNumbers.isDanish(text.replace("-", "")))),
            Map.entry("el-CY", form("[09]#{7}@", text -> checkLetter(text.substring(0, 8)) == text.charAt(8))),
            Map.entry("el-GR", form("[0-47-9]#{8}", TaxIds::isGreek)),
            Map.entry("en-CA", CANADIAN),
            Map.entry("fr-CA", CANADIAN),
            Map.entry("en-GB", Formats.mask("(?i)#{10}|(?!GB|NK|TN|ZZ)(?![DFIQUV])@(?![DFIOQUV])@#{6}[A-D ]")),
            Map.entry("en-IE", form("(?i)#{7}[A-W][A-IW]?", TaxIds::hasIrishCheck)),
            Map.entry("en-US", Formats.mask("(?!00|0[789]|1[789]|2[89]|49|69|70|7[89]|89|9[67])##[- ]?#{7}")),
            Map.entry("es-AR", form("(?:2[03-7]|3[034])#{9}", TaxIds::isArgentine)),
            Map.entry(
                    "es-ES",
                    form("(?i)(?:#{0,8}|[XYZKLM]#{7})@", text -> PersonalNumbers.hasSpanishLetter(Casing.upper(text)))),
            Map.entry("et-EE", BALTIC),
            Map.entry("lt-LT", BALTIC),
            Map.entry("fi-FI", form("#{6}[-+A]###%", PersonalNumbers::isFinnish)),
            Map.entry("fr-BE", BELGIAN),
            Map.entry("nl-BE", BELGIAN),
            Map.entry(
                    "fr-FR", form("[0-3]#(?:#{11}|_##(?:_###){3})", text -> isFrench(Formats.replaceBlanks(text, "")))),
            Map.entry("fr-LU", LUXEMBOURGISH),
            Map.entry("lb-LU", LUXEMBOURGISH),
            Map.entry("hr-HR", form("#{11}", CheckDigits::passesMod1110)),
            Map.entry("hu-HU", form("8#{9}", TaxIds::isHungarian)),
            Map.entry("it-IT", text -> PersonalNumbers.isItalian(Casing.upper(text))),
            Map.entry("lv-LV", form("#{6}-?#{5}", text -> PersonalNumbers.isLatvian(text.replace("-", "")))),
            Map.entry("mt-MT", form("(?i)([1-8])\\1#{7}|#{3,7}[ABGHLMPZ]", TaxIds::isMaltese)),
            Map.entry(
                    "nl-NL", form("#{9}", text -> CheckDigits.falling(text, 8, 9) % 11 == CheckDigits.digit(text, 8))),
            Map.entry("pl-PL", form("#{10,11}", TaxIds::isPolish)),
            Map.entry(
                    "pt-BR",
                    form(
                            "(?i)#{11}|###\\.###\\.###-##|%{12}##",
                            text -> isBrazilian(Casing.upper(text.replaceAll("\\W", ""))))),
            Map.entry("pt-PT", form("#{9}", TaxIds::isPortuguese)),
            Map.entry("ro-RO", form("#{13}", PersonalNumbers::isRomanian)),
            Map.entry("sk-SK", form("#{6}/?#{3,4}", text -> PersonalNumbers.isSlovak(text.replace("/", "")))),
            Map.entry("sl-SI", form("[1-9]#{7}", TaxIds::isSlovenian)),
            Map.entry("sv-SE", form("(?:1[89]|20)?#{6}[-+]?####", PersonalNumbers::isSwedish)),
            Map.entry("uk-UA", form("#{10}", TaxIds::isUkrainian)));

    private TaxIds() {}

    public static Predicate<String> of(String locale) {
        return Formats.choose(BY_LOCALE, locale);
    }

    private static Predicate<String> form(String mask, Predicate<String> check) {
        return Formats.mask(mask).and(check);
    }

    private static Predicate<String> bare(Predicate<String> test) {
        return text -> test.test(PUNCTUATION.matcher(text).replaceAll(""));
    }

    private static boolean isGreek(String digits) {
        return CheckDigits.weighted(digits, 256, 128, 64, 32, 16, 8, 4, 2) % 11 % 10 == CheckDigits.digit(digits, 8);
    }

    private static boolean isArgentine(String digits) {
        int check = CheckDigits.complement(CheckDigits.weighted(digits, 5, 4, 3, 2, 7, 6, 5, 4, 3, 2), 11);
        return Math.min(9, check) == CheckDigits.digit(digits, 10);
    }

    private static boolean isHungarian(String digits) {
        return CheckDigits.weighted(digits, 1, 2, 3, 4, 5, 6, 7, 8, 9) % 11 == CheckDigits.digit(digits, 9);
    }

    private static boolean isPolish(String digits) {
        return digits.length() == 11
                ? PersonalNumbers.isPolish(digits)
                : CheckDigits.weighted(digits, 6, 5, 7, 2, 3, 4, 5, 6, 7) % 11 == CheckDigits.digit(digits, 9);
    }

    private static boolean isSlovenian(String digits) {
        int check = CheckDigits.complement(CheckDigits.falling(digits, 7, 8), 11);
        return check != 0 && check % 10 == CheckDigits.digit(digits, 7);
    }

    private static boolean isUkrainian(String digits) {
        int sum = CheckDigits.weighted(digits, -1, 5, 7, 9, 4, 6, 10, 5, 7);
        return Math.floorMod(sum, 11) % 10 == CheckDigits.digit(digits, 9);
    }

    /** Of the first ten digits, exactly one occurs two or three times, and never three times in a row. */
    private static boolean isGerman(String text) {
        if (!text.matches("[1-9]\\d{10}")) {
            return false;
        }
        String body = text.substring(0, 10);
        long repeated = body.chars()
                .distinct()
                .filter(c -> body.indexOf(c) != body.lastIndexOf(c))
                .count();
        return repeated == 1
                && body.chars().distinct().count() >= 8
                && !body.matches(".*(\\d)\\1\\1.*")
                && CheckDigits.passesMod1110(text);
    }

    private static boolean isFrench(String digits) {
        return CheckDigits.remainder(digits.substring(0, 10), 511) == Formats.number(digits, 10, 13);
    }

    private static boolean hasIrishCheck(String given) {
        String text = Casing.upper(given);
        int second = text.length() > 8 && text.charAt(8) != 'W' ? text.charAt(8) - 'A' + 1 : 0;
        return "WABCDEFGHIJKLMNOPQRSTUV".charAt((CheckDigits.falling(text, 7, 8) + 9 * second) % 23) == text.charAt(7);
    }

    /** The letter tells the series, and the series tells how high its numbers run. */
    private static boolean isMaltese(String text) {
        if (Formats.isDigits(text)) {
            return true;
        }
        int serial = Formats.number(text, 0, text.length() - 1);
        return "AaPp".indexOf(text.charAt(text.length() - 1)) >= 0
                ? text.length() < 8 || serial % 10 != 0
                : serial > 0 && serial <= 3_200_000;
    }

    static boolean isPortuguese(String digits) {
        return CheckDigits.complement(CheckDigits.falling(digits, 8, 9), 11) % 10 == CheckDigits.digit(digits, 8);
    }

    /** A person's number has 11 digits; a company's has 14 characters, and weights that start again after 9. */
    private static boolean isBrazilian(String number) {
        return number.chars().distinct().count() > 1
                && IntStream.of(number.length() - 2, number.length() - 1).allMatch(check -> {
                    int[] weights = IntStream.range(0, check)
                            .map(i -> 2 + (check - 1 - i) % (number.length() == 11 ? 10 : 8))
                            .toArray();
                    return CheckDigits.complement(CheckDigits.weighted(number, weights), 11) % 10
                            == CheckDigits.digit(number, check);
                });
    }

    /** The check letter that Italy and Cyprus share, where every other character is scrambled first. */
    static char checkLetter(String text) {
        int sum = 0;
        for (int i = 0; i < text.length(); i++) {
            int value = text.charAt(i) - (text.charAt(i) <= '9' ? '0' : 'A');
            sum += i % 2 == 0 ? "BAFHJNPRTVCESULDGIMOQKWZYX".charAt(value) - 'A' : value;
        }
        return (char) ('A' + sum % 26);
    }
}
