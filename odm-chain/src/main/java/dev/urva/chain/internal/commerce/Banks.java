package dev.urva.chain.internal.commerce;

import dev.urva.chain.internal.Casing;
import dev.urva.chain.internal.number.CheckDigits;
import dev.urva.chain.internal.region.Codes;
import dev.urva.chain.internal.text.Formats;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;

/** Accounts, banks and securities. */
public final class Banks {
    public static final Predicate<String> BITCOIN =
            Formats.whole("(?:bc1|tb1|bc1p|tb1p)[0-9a-z&&[^1bio]]{39,58}|[123m][1-9A-Za-z&&[^IOl]]{25,39}");
    public static final Predicate<String> ETHEREUM = Formats.whole("(?i)0x[0-9a-f]{40}");

    private static final Map<String, Predicate<String>> ACCOUNT_FORMATS = Formats.masks("ibans.txt");
    private static final Predicate<String> IBAN = Formats.mask("@@##%{11,30}");
    private static final Predicate<String> BIC = Formats.mask("(?i)@{6}%%(?:%%%)?");
    private static final Predicate<String> ISIN = Formats.mask("@@%{9}#");
    private static final Predicate<String> ROUTING_NUMBER =
            Formats.mask("(?:0#|1[0-2]|2[1-9]|3[0-2]|6[1-9]|7[0-2]|80)#{7}");

    private Banks() {}

    public static boolean isIban(String text, List<String> whitelist, List<String> blacklist) {
        String iban = Casing.upper(Formats.replaceBlanks(text, "").replace("-", ""));
        if (!IBAN.test(iban)) {
            return false;
        }
        String country = iban.substring(0, 2);
        if (blacklist.contains(country) || !(whitelist.isEmpty() || whitelist.contains(country))) {
            return false;
        }
        return ACCOUNT_FORMATS.getOrDefault(country, account -> false).test(iban.substring(4))
                && CheckDigits.remainder(CheckDigits.expandLetters(iban.substring(4) + iban.substring(0, 4)), 97) == 1;
    }

    /** Kosovo has banks but no ISO code. */
    public static boolean isBic(String text) {
        return BIC.test(text) && Codes.isCountry(text.substring(4, 6), 2, List.of("XK"));
    }

    public static boolean isAbaRouting(String text) {
        return ROUTING_NUMBER.test(text) && CheckDigits.weighted(text, 3, 7, 1, 3, 7, 1, 3, 7, 1) % 10 == 0;
    }

    public static boolean isIsin(String text) {
        return ISIN.test(text) && CheckDigits.passesLuhn(CheckDigits.expandLetters(text));
    }
}
