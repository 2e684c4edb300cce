package dev.urva.chain.internal.commerce;

import dev.urva.chain.internal.number.CheckDigits;
import dev.urva.chain.internal.text.Formats;
import java.util.Locale;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Payment cards, by their issuers' number ranges. */
public final class Cards {
    private static final Map<String, Predicate<String>> PROVIDERS = Map.of(
            "amex",
            Formats.mask("3[47]#{13}"),
            "dinersclub",
            Formats.mask("(?=30[0-5]|3095|3[689])#{14,19}"),
            "discover",
            Formats.mask("(?=6011|64[4-9]|65)#{16,19}"),
            "jcb",
            Formats.mask("35#{14,17}|(?:1800|2131)#{11}"),
            "mastercard",
            Formats.mask("(?=5[1-5]|222[1-9]|22[3-9]|2[3-6]|27[01]|2720)#{16}"),
            "mir",
            Formats.mask("220[0-4]#{12,15}"),
            "unionpay",
            Formats.mask("67#{14}|(?:62|81)#{14,17}"),
            "visa",
            Formats.mask("4#{12}(?:#{3,6})?"));

    private Cards() {}

    public static Predicate<String> of(@Nullable String provider) {
        Predicate<String> inRange =
                Formats.chooseOrAny(PROVIDERS, provider == null ? "any" : provider.toLowerCase(Locale.ROOT));
        return text -> inRange.test(withoutGaps(text)) && CheckDigits.passesLuhn(withoutGaps(text));
    }

    public static String withoutGaps(String text) {
        return text.replace(" ", "").replace("-", "");
    }
}
