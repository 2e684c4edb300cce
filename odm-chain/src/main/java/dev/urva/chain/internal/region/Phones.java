package dev.urva.chain.internal.region;

import com.google.i18n.phonenumbers.NumberParseException;
import com.google.i18n.phonenumbers.PhoneNumberUtil;
import com.google.i18n.phonenumbers.Phonenumber;
import dev.urva.chain.internal.text.Formats;
import dev.urva.internal.text.Display;
import java.util.Collection;
import java.util.List;
import java.util.function.Predicate;

/** Mobile numbers, as libphonenumber knows them. */
public final class Phones {
    private static final PhoneNumberUtil NUMBERS = PhoneNumberUtil.getInstance();

    /** The parser would pick a number out of other text, and read letters as keys. */
    private static final Predicate<String> DIALLED = Formats.whole("\\(?\\+?[\\d(][\\d ()./-]{2,28}\\d");

    /** Ofcom keeps 07700 900xxx for fiction, so it is what test data uses; libphonenumber takes the American 555 numbers, but not these. */
    private static final long BRITISH_FICTION_BLOCK = 7_700_900;

    private Phones() {}

    public static Predicate<String> of(List<String> locales, boolean strictMode) {
        Collection<String> regions = locales.isEmpty()
                ? NUMBERS.getSupportedRegions()
                : locales.stream().map(Phones::regionOf).toList();
        return text -> DIALLED.test(text)
                && (text.startsWith("+") || !strictMode)
                && regions.stream().anyMatch(region -> isMobile(text, region));
    }

    private static String regionOf(String locale) {
        String region = locale.substring(locale.indexOf('-') + 1);
        if (!NUMBERS.getSupportedRegions().contains(region)) {
            throw new IllegalArgumentException(
                    "`" + Display.line(locale) + "` names no known region; use a locale such as en-GB");
        }
        return region;
    }

    private static boolean isMobile(String text, String region) {
        try {
            Phonenumber.PhoneNumber number = NUMBERS.parse(text, region);
            PhoneNumberUtil.PhoneNumberType type = NUMBERS.getNumberType(number);
            if (region.equals("GB")
                    && number.getCountryCode() == 44
                    && number.getNationalNumber() / 1000 == BRITISH_FICTION_BLOCK) {
                return true;
            }
            return (type == PhoneNumberUtil.PhoneNumberType.MOBILE
                            || type == PhoneNumberUtil.PhoneNumberType.FIXED_LINE_OR_MOBILE)
                    && NUMBERS.isValidNumberForRegion(number, region);
        } catch (NumberParseException e) {
            return false;
        }
    }
}
