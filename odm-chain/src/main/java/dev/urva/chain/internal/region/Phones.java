package dev.urva.chain.internal.region;

import com.google.i18n.phonenumbers.NumberParseException;
import com.google.i18n.phonenumbers.PhoneNumberUtil;
import com.google.i18n.phonenumbers.Phonenumber;
import dev.urva.chain.internal.text.Formats;
import dev.urva.internal.text.Display;
import java.util.BitSet;
import java.util.Collection;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Mobile numbers, as libphonenumber knows them. */
public final class Phones {
    private static final PhoneNumberUtil NUMBERS = PhoneNumberUtil.getInstance();

    /** The parser would pick a number out of other text, and read letters as keys. */
    private static final Predicate<String> DIALLED = Formats.whole("\\(?\\+?[\\d(][\\d ()./-]{2,28}\\d");

    /** Dates, IPv4 addresses, decimal fractions and American social security numbers, which some region's grouping may fit too. */
    private static final Predicate<String> OTHER_NUMBERS = Formats.mask(
            "(?:19|20)##[-./]##?[-./]##?(?: .*)?|##?[-./]##?[-./](?:19|20)##|(?:(?:25[0-5]|2[0-4]#|1?##?)(?:\\.(?!$)|$)){4}|#+\\.#+|###[- ]##[- ]####");

    /** Ofcom keeps 07700 900xxx for fiction, so it is what test data uses; libphonenumber takes the American 555 numbers, but not these. */
    private static final long BRITISH_FICTION_BLOCK = 7_700_900;

    private Phones() {}

    public static Predicate<String> of(List<String> locales, boolean strictMode) {
        Collection<String> regions = locales.isEmpty()
                ? NUMBERS.getSupportedRegions()
                : locales.stream().map(Phones::regionOf).toList();
        return text -> DIALLED.test(text)
                && (text.startsWith("+") || !strictMode)
                && ((locales.isEmpty() && !text.contains("+"))
                        ? isMobileSomewhere(text)
                        : regions.stream().anyMatch(region -> mobileIn(text, region) != null));
    }

    /** Nearly any eight digits are a mobile number in some region, so they must also be grouped as that region does it. */
    private static boolean isMobileSomewhere(String text) {
        return !OTHER_NUMBERS.test(text)
                && NUMBERS.getSupportedRegions().stream()
                        .map(region -> mobileIn(text, region))
                        .anyMatch(number -> number != null && isGroupedAs(text, number));
    }

    /** Gaps may be left out, but not moved. They are counted from the end, as a prefix may or may not be there. */
    private static boolean isGroupedAs(String text, Phonenumber.PhoneNumber number) {
        int length = NUMBERS.getNationalSignificantNumber(number).length();
        BitSet gaps = gapsIn(text).get(0, length);
        Stream.of(PhoneNumberUtil.PhoneNumberFormat.NATIONAL, PhoneNumberUtil.PhoneNumberFormat.INTERNATIONAL)
                .forEach(format -> gaps.andNot(gapsIn(NUMBERS.format(number, format))));
        return gaps.isEmpty();
    }

    private static BitSet gapsIn(String text) {
        BitSet gaps = new BitSet();
        int digits = 0;
        for (int i = text.length() - 1; i >= 0; i--) {
            if (Character.isDigit(text.charAt(i))) {
                digits++;
            } else {
                gaps.set(digits);
            }
        }
        return gaps;
    }

    private static Phonenumber.@Nullable PhoneNumber parse(String text, String region) {
        try {
            return NUMBERS.parse(text, region);
        } catch (NumberParseException e) {
            return null;
        }
    }

    private static String regionOf(String locale) {
        String region = locale.substring(locale.indexOf('-') + 1);
        if (!NUMBERS.getSupportedRegions().contains(region)) {
            throw new IllegalArgumentException(
                    "`" + Display.line(locale) + "` names no known region; use a locale such as en-GB");
        }
        return region;
    }

    private static Phonenumber.@Nullable PhoneNumber mobileIn(String text, String region) {
        Phonenumber.PhoneNumber number = parse(text, region);
        return number != null && isMobile(number, region) ? number : null;
    }

    private static boolean isMobile(Phonenumber.PhoneNumber number, String region) {
        if (region.equals("GB")
                && number.getCountryCode() == 44
                && number.getNationalNumber() / 1000 == BRITISH_FICTION_BLOCK) {
            return true;
        }
        PhoneNumberUtil.PhoneNumberType type = NUMBERS.getNumberType(number);
        return (type == PhoneNumberUtil.PhoneNumberType.MOBILE
                        || type == PhoneNumberUtil.PhoneNumberType.FIXED_LINE_OR_MOBILE)
                && NUMBERS.isValidNumberForRegion(number, region);
    }
}
