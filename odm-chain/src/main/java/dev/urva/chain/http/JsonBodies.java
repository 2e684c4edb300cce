package dev.urva.chain.http;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import dev.urva.internal.scalar.Numbers;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Reads JSON into maps, lists and single values. */
final class JsonBodies {
    /** With a key twice, the chains and a handler that reads the body itself could see different values. */
    private static final JsonFactory FACTORY = JsonFactory.builder()
            .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
            .disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES)
            .build();

    private static final String LONE_SURROGATE = "text has a lone surrogate";

    private final int maxDepth;

    JsonBodies(int maxDepth) {
        this.maxDepth = maxDepth;
    }

    @Nullable
    Object read(String text) throws IOException {
        try (JsonParser parser = FACTORY.createParser(text)) {
            try {
                if (parser.nextToken() == null) {
                    return Map.of();
                }
                Object value = value(parser, 1);
                if (parser.nextToken() != null) {
                    throw malformed(parser.currentTokenLocation(), "more follows the value");
                }
                return value;
            } catch (JsonProcessingException e) {
                throw malformed(Objects.requireNonNullElse(e.getLocation(), parser.currentLocation()), causeOf(e));
            }
        }
    }

    /** Jackson's own words may quote the body, and name its classes. */
    private static String causeOf(JsonProcessingException e) {
        String words = e.getOriginalMessage();
        if (e instanceof StreamConstraintsException) {
            return words.replaceAll(", from `.*`", "");
        }
        if (words.contains("surrogate")) {
            return LONE_SURROGATE;
        }
        return words.startsWith("Duplicate")
                ? "a key occurs twice"
                : words.contains("end-of-input") ? "it ends too early" : "unexpected text";
    }

    private @Nullable Object value(JsonParser parser, int level) throws IOException {
        JsonToken token = parser.currentToken();
        if (token.isStructStart() && level > maxDepth) {
            throw malformed(parser.currentTokenLocation(), "nesting is past the limit of " + maxDepth + " levels");
        }
        if (token == JsonToken.START_OBJECT) {
            Map<String, @Nullable Object> entries = new LinkedHashMap<>();
            for (String name = parser.nextFieldName(); name != null; name = parser.nextFieldName()) {
                requireWhole(name, parser);
                parser.nextToken();
                entries.put(name, value(parser, level + 1));
            }
            return entries;
        }
        if (token == JsonToken.START_ARRAY) {
            List<@Nullable Object> items = new ArrayList<>();
            while (parser.nextToken() != JsonToken.END_ARRAY) {
                items.add(value(parser, level + 1));
            }
            return items;
        }
        return switch (token) {
            case VALUE_STRING -> requireWhole(parser.getText(), parser);
            case VALUE_NUMBER_INT -> parser.getNumberValue();
            case VALUE_NUMBER_FLOAT -> fraction(parser);
            case VALUE_TRUE, VALUE_FALSE -> parser.getBooleanValue();
            default -> null;
        };
    }

    private static String requireWhole(String text, JsonParser parser) {
        if (BodyText.hasLoneSurrogate(text)) {
            throw malformed(parser.currentTokenLocation(), LONE_SURROGATE);
        }
        return text;
    }

    private static Number fraction(JsonParser parser) throws IOException {
        try {
            return Numbers.ofJson(parser.getText());
        } catch (NumberFormatException e) {
            throw malformed(parser.currentTokenLocation(), "a number's exponent is out of range");
        }
    }

    private static Refusal malformed(JsonLocation at, String cause) {
        return Refusal.malformed(
                "The body is not valid JSON at line " + at.getLineNr() + ", column " + at.getColumnNr() + ": " + cause);
    }
}
