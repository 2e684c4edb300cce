package dev.urva.chain.internal.text;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import java.io.IOException;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Binary data, digests, ids and versions, written as text. */
public final class Encodings {
    public static final Predicate<String> BASE_58 = Formats.whole("[1-9A-Za-z&&[^IOl]]++");
    public static final Predicate<String> JWT = Formats.whole("[\\w-]*+\\.[\\w-]*+\\.[\\w-]*+");
    public static final Predicate<String> MD5 = Formats.whole("[0-9a-f]{32}");
    public static final Predicate<String> ULID = Formats.whole("(?i)[0-7][0-9A-Z&&[^ILOU]]{25}");

    private static final String NUMBER = "(?:0|[1-9]\\d*+)";
    private static final String PRERELEASE = "(?!0\\d++(?![a-zA-Z-]))[0-9a-zA-Z-]++";
    public static final Predicate<String> SEMANTIC_VERSION = Formats.whole(NUMBER + "\\." + NUMBER + "\\." + NUMBER
            + "(?:-" + PRERELEASE + "(?:\\." + PRERELEASE + ")*+)?(?:\\+[0-9a-zA-Z-]++(?:\\.[0-9a-zA-Z-]++)*+)?");

    private static final Predicate<String> BASE_32 = Formats.whole("[A-Z2-7]++=*+");
    private static final Predicate<String> CROCKFORD = Formats.whole("[0-9A-Z&&[^ILOU]]++");
    private static final Predicate<String> BASE_64 = Formats.whole("[A-Za-z0-9+/]++={0,2}");
    private static final Predicate<String> BASE_64_URL = Formats.whole("[\\w-]++={0,2}");
    private static final Predicate<String> UUID_SHAPE =
            Formats.whole("\\p{XDigit}{8}(?:-\\p{XDigit}{4}){3}-\\p{XDigit}{12}");
    private static final Map<String, Integer> DIGEST_BITS = Map.ofEntries(
            Map.entry("crc32", 32),
            Map.entry("crc32b", 32),
            Map.entry("md4", 128),
            Map.entry("md5", 128),
            Map.entry("ripemd128", 128),
            Map.entry("tiger128", 128),
            Map.entry("sha1", 160),
            Map.entry("ripemd160", 160),
            Map.entry("tiger160", 160),
            Map.entry("tiger192", 192),
            Map.entry("sha256", 256),
            Map.entry("sha384", 384),
            Map.entry("sha512", 512));

    /** Nothing is built from the tokens, so no limit is needed beyond the text's own length. */
    private static final JsonFactory JSON = JsonFactory.builder()
            .disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES)
            .streamReadConstraints(StreamReadConstraints.builder()
                    .maxNestingDepth(Integer.MAX_VALUE)
                    .maxNumberLength(Integer.MAX_VALUE)
                    .maxNameLength(Integer.MAX_VALUE)
                    .maxStringLength(Integer.MAX_VALUE)
                    .build())
            .build();

    private Encodings() {}

    public static boolean isBase32(String text, boolean crockford) {
        return crockford ? CROCKFORD.test(text) : text.length() % 8 == 0 && BASE_32.test(text);
    }

    public static boolean isBase64(String text, boolean urlSafe, @Nullable Boolean padding) {
        boolean padded = Objects.requireNonNullElse(padding, !urlSafe);
        return text.isEmpty()
                || ((padded ? text.length() % 4 == 0 : !text.endsWith("="))
                        && (urlSafe ? BASE_64_URL : BASE_64).test(text));
    }

    public static boolean isJson(String text, boolean allowPrimitives, boolean allowAnyValue) {
        try (JsonParser parser = JSON.createParser(text)) {
            JsonToken first = parser.nextToken();
            if (first == null) {
                return false;
            }
            parser.skipChildren();
            boolean wanted = first.isStructStart()
                    || allowAnyValue
                    || (allowPrimitives && (first.isBoolean() || first == JsonToken.VALUE_NULL));
            return wanted && parser.nextToken() == null;
        } catch (IOException malformed) {
            return false;
        }
    }

    public static Predicate<String> digests(String algorithm) {
        return Formats.whole("\\p{XDigit}{" + Formats.choose(DIGEST_BITS, algorithm) / 4 + "}");
    }

    public static boolean isUuid(String text, String kind) {
        if (!UUID_SHAPE.test(text)) {
            return false;
        }
        UUID uuid = UUID.fromString(text);
        String own = uuid.equals(new UUID(0, 0))
                ? "nil"
                : uuid.equals(new UUID(-1, -1))
                        ? "max"
                        : uuid.variant() == 2 && uuid.version() >= 1 && uuid.version() <= 8
                                ? String.valueOf(uuid.version())
                                : "loose";
        return kind.equals("loose") || kind.equals(own) || (kind.equals("all") && !own.equals("loose"));
    }
}
