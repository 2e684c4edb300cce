package dev.urva.chain.internal.region;

import dev.urva.chain.internal.Casing;
import dev.urva.chain.internal.number.CheckDigits;
import dev.urva.chain.internal.text.Formats;
import dev.urva.chain.internal.time.Calendars;
import dev.urva.internal.text.Blanks;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Map;
import java.util.function.Predicate;

/** The numbers on national identity cards. */
public final class IdentityCards {
    private static final Predicate<String> SPANISH = Formats.mask("[#XYZ]#{7}@").and(PersonalNumbers::hasSpanishLetter);
    private static final Predicate<String> HONG_KONG =
            Formats.mask("@@?#{6}(?:[#A]|\\([#A]\\)|\\[[#A]])").and(IdentityCards::hasHongKongCheck);
    private static final Predicate<String> TAIWANESE = Formats.mask("@#{9}").and(IdentityCards::hasTaiwaneseCheck);
    private static final Predicate<String> CHINESE =
            Formats.mask("(?:1[1-5]|2[1-3]|3[1-7]|4[1-6]|5[0-4]|6[1-5]|71|8[12]|91)(?:#{13}|#{15}[#Xx])");

    private static final Map<String, Predicate<String>> BY_LOCALE = Map.ofEntries(
            Map.entry("ES", tidied(SPANISH)),
            Map.entry("FI", Formats.mask("#{6}[-+A]###%").and(PersonalNumbers::hasFinnishCheck)),
            Map.entry(
                    "IN",
                    trimmed(Formats.mask("[1-9]###_?####_?####")
                            .and(text -> CheckDigits.passesVerhoeff(Formats.replaceBlanks(text, ""))))),
            Map.entry("IR", Formats.mask("(?!###0{6})#{10}").and(IdentityCards::hasIranianCheck)),
            Map.entry("IT", Formats.mask("(?!CA00000AA)(?i)C@#{5}@@")),
            Map.entry("LK", Formats.mask("[1-9]#{8}(?:[VXvx]|###)")),
            Map.entry("NO", trimmed(Formats.mask("(?!0{11})#{11}").and(IdentityCards::hasNorwegianChecks))),
            Map.entry("PK", trimmed(Formats.mask("[1-7]####-#{7}-[1-9]"))),
            Map.entry("PL", Formats.mask("#{11}").and(PersonalNumbers::hasPeselCheck)),
            Map.entry(
                    "TH",
                    Formats.mask("[1-8]#{12}")
                            .and(text ->
                                    (11 - CheckDigits.falling(text, 12, 13) % 11) % 10 == CheckDigits.digit(text, 12))),
            Map.entry("ar-LY", trimmed(Formats.mask("[12]#{11}"))),
            Map.entry("ar-TN", trimmed(Formats.mask("#{8}"))),
            Map.entry("he-IL", trimmed(Formats.mask("#{9}").and(CheckDigits::passesLuhn))),
            Map.entry("zh-CN", CHINESE.and(IdentityCards::isChinese)),
            Map.entry("zh-HK", tidied(HONG_KONG)),
            Map.entry("zh-TW", tidied(TAIWANESE)));

    private IdentityCards() {}

    public static Predicate<String> of(String locale) {
        return Formats.chooseOrAny(BY_LOCALE, locale);
    }

    private static Predicate<String> trimmed(Predicate<String> test) {
        return text -> test.test(Blanks.trim(text));
    }

    private static Predicate<String> tidied(Predicate<String> test) {
        return trimmed(text -> test.test(Casing.upper(text)));
    }

    private static boolean hasIranianCheck(String digits) {
        int rest = CheckDigits.falling(digits, 9, 10) % 11;
        return CheckDigits.digit(digits, 9) == (rest < 2 ? rest : 11 - rest);
    }

    private static boolean hasNorwegianChecks(String digits) {
        return CheckDigits.weighted(digits, 3, 7, 6, 1, 8, 9, 4, 5, 2, 1) % 11 == 0
                && CheckDigits.weighted(digits, 5, 4, 3, 2, 7, 6, 5, 4, 3, 2, 1) % 11 == 0;
    }

    private static boolean isChinese(String text) {
        String birth = text.length() == 15 ? "19" + text.substring(6, 12) : text.substring(6, 14);
        if (!Calendars.exists(Formats.number(birth, 0, 4), Formats.number(birth, 4, 6), Formats.number(birth, 6, 8))) {
            return false;
        }
        if (birth.compareTo("1000") < 0
                || LocalDate.parse(birth, DateTimeFormatter.BASIC_ISO_DATE).isAfter(LocalDate.now(ZoneOffset.UTC))) {
            return false;
        }
        // ISO 7064 MOD 11-2.
        return text.length() == 15 || text.chars().reduce(0, (sum, c) -> (sum * 2 + Math.min(10, c - '0')) % 11) == 1;
    }

    /** A one-letter prefix counts as if a blank, worth 36, stood before it. */
    private static boolean hasHongKongCheck(String text) {
        String number = text.replaceAll("\\W", "");
        int sum = number.length() == 8 ? 36 * 9 : 0;
        for (int i = 0; i < number.length(); i++) {
            sum += Character.digit(number.charAt(i), 36) * (number.length() - i);
        }
        return sum % 11 == 0;
    }

    private static boolean hasTaiwaneseCheck(String text) {
        int place = "ABCDEFGHJKLMNPQRSTUVXYWZIO".indexOf(text.charAt(0)) + 10;
        return CheckDigits.weighted(place + text.substring(1), 1, 9, 8, 7, 6, 5, 4, 3, 2, 1, 1) % 10 == 0;
    }
}
