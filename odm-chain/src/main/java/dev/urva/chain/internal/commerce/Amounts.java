package dev.urva.chain.internal.commerce;

import dev.urva.chain.internal.Copyable;
import dev.urva.chain.internal.text.Formats;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Builds the pattern of an amount of money from its options. */
public final class Amounts {
    private Amounts() {}

    public static Predicate<String> of(CurrencySettings options) {
        String symbol = "(?:" + Pattern.quote(options.symbol) + ")" + (options.requireSymbol ? "" : "?");
        String amount = spaced(signed(digits(options), options), options);
        String priced = options.symbolAfterDigits ? amount + symbol : symbol + amount;
        if (options.allowNegatives && options.parensForNegatives) {
            priced = "(?:\\(" + priced + "\\)|" + priced + ")";
        } else if (options.allowNegatives && !options.negativeSignBeforeDigits && !options.negativeSignAfterDigits) {
            priced = "-?" + priced;
        }
        return Formats.whole(priced)
                .and(text -> !text.startsWith(" ")
                        && !text.startsWith("- ")
                        && text.chars().anyMatch(c -> c >= '0' && c <= '9'));
    }

    private static String digits(CurrencySettings options) {
        String whole = "(?:[1-9]\\d{0,2}(?:" + Pattern.quote(options.thousandsSeparator) + "\\d{3})++|[1-9]\\d*+|0)?";
        String decimals = options.digitsAfterDecimal.stream()
                .map(count -> "\\d{" + count + "}")
                .collect(Collectors.joining("|"));
        String fraction = "(?:" + Pattern.quote(options.decimalSeparator) + "(?:" + decimals + "))";
        return whole + (options.requireDecimal ? fraction : options.allowDecimal ? fraction + "?" : "");
    }

    private static String signed(String digits, CurrencySettings options) {
        if (!options.allowNegatives || options.parensForNegatives) {
            return digits;
        }
        return options.negativeSignAfterDigits
                ? digits + "-?"
                : options.negativeSignBeforeDigits ? "-?" + digits : digits;
    }

    private static String spaced(String amount, CurrencySettings options) {
        if (options.allowNegativeSignPlaceholder) {
            return "(?: (?!-))?" + amount;
        }
        return options.allowSpaceAfterSymbol
                ? " ?" + amount
                : options.allowSpaceAfterDigits ? amount + "(?: (?!\\z))?" : amount;
    }

    /** The values of {@code CurrencyOptions}. */
    public static final class CurrencySettings extends Copyable {
        public String symbol = "$";
        public boolean requireSymbol;
        public boolean allowSpaceAfterSymbol;
        public boolean symbolAfterDigits;
        public boolean allowNegatives = true;
        public boolean parensForNegatives;
        public boolean negativeSignBeforeDigits;
        public boolean negativeSignAfterDigits;
        public boolean allowNegativeSignPlaceholder;
        public String thousandsSeparator = ",";
        public String decimalSeparator = ".";
        public boolean allowDecimal = true;
        public boolean requireDecimal;
        public List<Integer> digitsAfterDecimal = List.of(2);
        public boolean allowSpaceAfterDigits;
    }
}
