package dev.urva.chain.internal.region;

import dev.urva.chain.internal.Casing;
import dev.urva.chain.internal.text.Formats;
import java.util.Currency;
import java.util.IllformedLocaleException;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** Codes of countries, currencies, languages and scripts, from the JDK's own data wherever it has them. */
public final class Codes {
    private static final Set<String> ALPHA_2 = Locale.getISOCountries(Locale.IsoCountryCode.PART1_ALPHA2);
    private static final Set<String> ALPHA_3 = Locale.getISOCountries(Locale.IsoCountryCode.PART1_ALPHA3);
    /** The JDK has no numeric country codes, so these are listed. */
    private static final Set<String> COUNTRY_NUMBERS =
            Formats.table("country-numbers.txt").keySet();

    private static final Set<String> CURRENCIES = Currency.getAvailableCurrencies().stream()
            .map(Currency::getCurrencyCode)
            .collect(Collectors.toSet());
    /** The JDK keeps codes that ISO 4217 has withdrawn. */
    private static final Set<String> RETIRED_CURRENCIES =
            Set.of(("ADP AFA ATS AYM AZM BEF BGL BYB BYR CSD CUC CYP DEM EEK ESP FIM FRF GHC GRD GWP HRK IEP ITL LTL "
                            + "LUF LVL MGF MRO MTL MZM NLG PTE ROL RUR SDD SIT SKK SRG STD TMM TPE TRL USS VEB VEF XFO XFU YUM ZMK ZWD ZWN ZWR")
                    .split(" "));

    private static final Set<String> LANGUAGES = Set.of(Locale.getISOLanguages());
    private static final Predicate<String> SCRIPT = Formats.whole("[A-Z][a-z]{3}");
    private static final Predicate<String> PRIVATE_SCRIPT = Formats.whole("Qa(?:a[a-z]|b[a-x])");
    private static final Predicate<String> TAG_CHARACTERS =
            Formats.whole("[a-zA-Z0-9]{1,8}+(?:[-_][a-zA-Z0-9]{1,8}+)*+");
    /** Four-letter languages are reserved, and an extended language is never joined by an underscore. */
    private static final Predicate<String> UNREGISTERED_START =
            Formats.whole("[a-zA-Z]{4}(?:[-_].*)?|[a-zA-Z]{2,3}_[a-zA-Z]{3}(?:[-_].*)?");

    private static final int MAX_TAG_LENGTH = 255;

    private Codes() {}

    public static boolean isCountry(String text, int length, List<String> userAssignedCodes) {
        return text.length() == length
                && ((length == 2 ? ALPHA_2 : ALPHA_3).contains(Casing.upper(text))
                        || userAssignedCodes.stream().anyMatch(text::equalsIgnoreCase));
    }

    public static boolean isCountryNumber(String text) {
        return COUNTRY_NUMBERS.contains(text);
    }

    public static boolean isCurrency(String text) {
        return CURRENCIES.contains(Casing.upper(text)) && !RETIRED_CURRENCIES.contains(Casing.upper(text));
    }

    public static boolean isLanguage(String text) {
        return LANGUAGES.contains(text);
    }

    public static boolean isScript(String text) {
        if (!SCRIPT.test(text)) {
            return false;
        }
        String name = Locale.forLanguageTag("und-" + text).getDisplayScript(Locale.ENGLISH);
        return PRIVATE_SCRIPT.test(text) || !name.equals(text) || isUnicodeScript(text);
    }

    private static boolean isUnicodeScript(String code) {
        try {
            return Character.UnicodeScript.forName(code) != null;
        } catch (IllegalArgumentException unknown) {
            return false;
        }
    }

    public static boolean isLanguageTag(String text) {
        if (text.length() > MAX_TAG_LENGTH || !TAG_CHARACTERS.test(text) || UNREGISTERED_START.test(text)) {
            return false;
        }
        try {
            return new Locale.Builder().setLanguageTag(text.replace('_', '-')) != null;
        } catch (IllformedLocaleException e) {
            return false;
        }
    }
}
