package dev.urva.chain.internal.region;

import dev.urva.chain.internal.number.CheckDigits;
import dev.urva.chain.internal.text.Formats;
import dev.urva.chain.internal.time.Calendars;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** National numbers that hold a date of birth. Their formats have been checked already. */
public final class PersonalNumbers {
    private static final String STAND_INS = "LMNPQRSTUV";
    private static final String ITALIAN_NAME =
            "(?:ccc|ccv|cvv|cvX|vvv|vvX|vXX)".replace("c", "[A-Z&&[^AEIOU]]").replace("v", "[AEIOU]");
    private static final Predicate<String> ITALIAN = Formats.whole(
            ITALIAN_NAME + "{2}" + "nn[ABCDEHLMPRST]nn[A-ILMZ]nnn[A-Z]".replace("n", "[\\d" + STAND_INS + "]"));

    private PersonalNumbers() {}

    /** Returns the two-digit number at a position. */
    private static int pair(String text, int at) {
        return Formats.number(text, at, at + 2);
    }

    static boolean isBelgian(String digits) {
        boolean dated = (pair(digits, 2) == 0 && pair(digits, 4) == 0)
                || Calendars.exists(2000 + pair(digits, 0), pair(digits, 2), pair(digits, 4));
        // Those born from 2000 on have a 2 put in front for the check.
        return dated
                && Stream.of("", "2")
                        .anyMatch(century ->
                                97 - CheckDigits.remainder(century + digits.substring(0, 9), 97) == pair(digits, 9));
    }

    static boolean isBulgarian(String digits) {
        int month = pair(digits, 2);
        int century = month > 40 ? 2000 : month > 20 ? 1800 : 1900;
        return month < 60
                && Calendars.exists(century + pair(digits, 0), month % 20, pair(digits, 4))
                && CheckDigits.weighted(digits, 2, 4, 8, 5, 10, 9, 7, 3, 6) % 11 % 10 == CheckDigits.digit(digits, 9);
    }

    static boolean isCzech(String digits) {
        boolean old = digits.length() == 9;
        if (old && (digits.endsWith("000") || pair(digits, 0) >= 54)) {
            return false;
        }
        int year = pair(digits, 0) + (!old && pair(digits, 0) < 54 ? 2000 : 1900);
        int month = pair(digits, 2) > 50 ? pair(digits, 2) - 50 : pair(digits, 2);
        if (!Calendars.exists(year, month > 20 && year >= 2004 ? month - 20 : month, pair(digits, 4))) {
            return false;
        }
        return old
                || CheckDigits.remainder(digits, 11) == 0
                || (year < 1986 && CheckDigits.remainder(digits.substring(0, 9), 11) == 10 && digits.endsWith("0"));
    }

    /** Numbers of ten digits may have been given out freely, so only the old ones can be checked. */
    static boolean isSlovak(String digits) {
        return digits.length() == 10 || isCzech(digits);
    }

    static boolean isDanish(String digits) {
        int year = pair(digits, 4);
        int marker = CheckDigits.digit(digits, 6);
        boolean fiveToEight = marker >= 5 && marker <= 8;
        if (fiveToEight && year >= 37 && year <= 58) {
            return false;
        }
        int century = marker <= 3 ? 1900 : year < 37 ? 2000 : fiveToEight ? 1800 : 1900;
        return Calendars.exists(century + year, pair(digits, 2), pair(digits, 0))
                && CheckDigits.weighted(digits, 4, 3, 2, 7, 6, 5, 4, 3, 2, 1) % 11 == 0;
    }

    static boolean isEstonian(String digits) {
        int first = CheckDigits.weighted(digits, 1, 2, 3, 4, 5, 6, 7, 8, 9, 1) % 11;
        int check = first < 10 ? first : CheckDigits.weighted(digits, 3, 4, 5, 6, 7, 8, 9, 1, 2, 3) % 11 % 10;
        return Calendars.exists(
                        1800 + (CheckDigits.digit(digits, 0) - 1) / 2 * 100 + pair(digits, 1),
                        pair(digits, 3),
                        pair(digits, 5))
                && check == CheckDigits.digit(digits, 10);
    }

    static boolean isFinnish(String text) {
        return Calendars.exists(
                        1800 + 100 * "+-A".indexOf(text.charAt(6)) + pair(text, 4), pair(text, 2), pair(text, 0))
                && hasFinnishCheck(text);
    }

    static boolean hasFinnishCheck(String text) {
        return "0123456789ABCDEFHJKLMNPRSTUVWXY"
                        .charAt(CheckDigits.remainder(text.substring(0, 6) + text.substring(7, 10), 31))
                == text.charAt(10);
    }

    static boolean isItalian(String text) {
        if (!ITALIAN.test(text)) {
            return false;
        }
        // Where two people would share a number, letters stand in for some digits.
        String digits = text.chars()
                .mapToObj(c -> STAND_INS.indexOf(c) < 0 ? Character.toString(c) : String.valueOf(STAND_INS.indexOf(c)))
                .collect(Collectors.joining());
        int day = pair(digits, 9);
        // The check letter is computed with the stand-ins, but some systems keep that of the number without them.
        String restored = text.substring(0, 6)
                + digits.substring(6, 8)
                + text.charAt(8)
                + digits.substring(9, 11)
                + text.charAt(11)
                + digits.substring(12);
        return Calendars.exists(
                        2000 + pair(digits, 6), "ABCDEHLMPRST".indexOf(text.charAt(8)) + 1, day > 40 ? day - 40 : day)
                && Stream.of(text, restored)
                        .anyMatch(form -> TaxIds.checkLetter(form.substring(0, 15)) == text.charAt(15));
    }

    /** Numbers that start with 32 hold no date and no check digit. */
    static boolean isLatvian(String digits) {
        if (pair(digits, 0) == 32) {
            return true;
        }
        int century = 1800 + 100 * Math.min(2, CheckDigits.digit(digits, 6));
        return (pair(digits, 2) == 0 || Calendars.exists(century + pair(digits, 4), pair(digits, 2), pair(digits, 0)))
                && (1101 - CheckDigits.weighted(digits, 1, 6, 3, 7, 9, 10, 5, 8, 4, 2)) % 11
                        == CheckDigits.digit(digits, 10);
    }

    static boolean isLuxembourgish(String digits) {
        return Calendars.exists(Formats.number(digits, 0, 4), pair(digits, 4), pair(digits, 6))
                && CheckDigits.passesLuhn(digits.substring(0, 12))
                && CheckDigits.passesVerhoeff(digits.substring(0, 11) + digits.charAt(12));
    }

    static boolean isPolish(String digits) {
        int month = pair(digits, 2);
        return Calendars.exists(
                        (month > 80 ? 1800 : 1900 + month / 20 * 100) + pair(digits, 0), month % 20, pair(digits, 4))
                && hasPeselCheck(digits);
    }

    static boolean hasPeselCheck(String digits) {
        return CheckDigits.weighted(digits, 1, 3, 7, 9, 1, 3, 7, 9, 1, 3, 1) % 10 == 0;
    }

    /** Numbers that start with 9000 are given to those who have no personal one. */
    static boolean isRomanian(String digits) {
        if (digits.startsWith("9000")) {
            return true;
        }
        int century = switch (digits.charAt(0)) {
            case '1', '2' -> 1900;
            case '3', '4' -> 1800;
            default -> 2000;
        };
        int rest = CheckDigits.weighted(digits, 2, 7, 9, 1, 4, 6, 3, 5, 8, 2, 7, 9) % 11;
        return Calendars.exists(century + pair(digits, 1), pair(digits, 3), pair(digits, 5))
                && (rest == 10 ? 1 : rest) == CheckDigits.digit(digits, 12);
    }

    static boolean hasSpanishLetter(String text) {
        String number = text.substring(0, text.length() - 1)
                .replace('Y', '1')
                .replace('Z', '2')
                .replaceAll("\\D", "0");
        return "TRWAGMYFPDXBNJZSQVHLCKE".charAt(CheckDigits.remainder(number, 23)) == text.charAt(text.length() - 1);
    }

    /** A co-ordination number has 60 added to its day. The check digit covers ten digits, but some systems count the century in. */
    static boolean isSwedish(String text) {
        String all = text.replaceAll("\\D", "");
        String digits = all.substring(all.length() - 10);
        int year =
                all.length() == 12 ? Formats.number(all, 0, 4) : (text.contains("+") ? 1900 : 2000) + pair(digits, 0);
        return Calendars.exists(year, pair(digits, 2), pair(digits, 4) > 60 ? pair(digits, 4) - 60 : pair(digits, 4))
                && (CheckDigits.passesLuhn(digits) || CheckDigits.passesLuhn(all));
    }
}
