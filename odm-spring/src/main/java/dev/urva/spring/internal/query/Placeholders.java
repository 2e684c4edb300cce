package dev.urva.spring.internal.query;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.bson.BSONException;
import org.bson.BsonDocument;
import org.bson.BsonValue;
import org.bson.json.JsonParseException;

/**
 * Finds the placeholders in a query's JSON, and puts a numbered mark in place of each. The text is then parsed once, with no argument in
 * it, so that none can change its structure.
 */
final class Placeholders {
    static final Pattern MARK = Pattern.compile("\uE000(\\d+)\uE001");

    /** Stands for the dollar of {@code $regex}, so that the parser leaves that operator and its options as they are. */
    static final String MASKED_REGEX = "\uE002regex";

    private static final String QUOTED = "\"(?:\\\\.|[^\"\\\\])*+\"|'(?:\\\\.|[^'\\\\])*+'";
    private static final String BARE_MARK = "\uE000\\d+\uE001";
    private static final Pattern START = Pattern.compile("\\?(\\d+)|[?:](?=[#$]\\{)");
    private static final Pattern TYPED = Pattern.compile("\\{\\s*['\"]?\\$(?:oid|date)['\"]?\\s*:\\s*['\"]?("
            + BARE_MARK + ")['\"]?\\s*}|(?:ObjectId|ISODate|new Date)\\(\\s*['\"]?(" + BARE_MARK + ")['\"]?\\s*\\)");
    private static final Pattern TOKEN = Pattern.compile("(?s)(?<string>" + QUOTED
            + ")(?<colon>\\s*:)?|/(?:\\\\.|[^/\\\\])++/|(?<key>[\\p{L}\\d_$.\\[\\]\uE000\uE001]*[\\p{L}\\d_$\\]\uE001])(?=\\s*:)|(?<mark>"
            + BARE_MARK + ")");

    /** By number: the position of an argument, or the text of an expression. */
    final List<Object> sources = new ArrayList<>();

    BsonValue parse(String json) {
        String typeless = TYPED.matcher(marked(json)).replaceAll(found -> found.group(1) != null ? "$1" : "$2");
        StringBuilder plain = new StringBuilder();
        Matcher token = TOKEN.matcher(typeless);
        while (token.find()) {
            String name = token.group("key") != null ? token.group("key") : token.group("mark");
            String text = name != null ? "\"" + name + "\"" : token.group();
            boolean isKey = token.group("key") != null || token.group("colon") != null;
            token.appendReplacement(
                    plain,
                    Matcher.quoteReplacement(
                            isKey ? text.replaceFirst("^(.)\\$regex(?=['\"])", "$1" + MASKED_REGEX) : text));
        }
        // The parser stops at the end of one document, so a last field shows that it has read all.
        BsonDocument parsed;
        try {
            parsed = BsonDocument.parse("{value: " + token.appendTail(plain) + ", end: 1}");
        } catch (JsonParseException | BSONException | IllegalArgumentException e) {
            throw new IllegalArgumentException(
                    json + " is no valid JSON ("
                            + MARK.matcher(String.valueOf(e.getMessage())).replaceAll("?") + ")",
                    e);
        }
        if (!parsed.keySet().equals(Set.of("value", "end"))) {
            throw new IllegalArgumentException(json + " is no single JSON object");
        }
        return requireNonNull(parsed.get("value"));
    }

    private String marked(String json) {
        StringBuilder text = new StringBuilder();
        Matcher start = START.matcher(json);
        int at = 0;
        while (start.find(at)) {
            text.append(json, at, start.start())
                    .append('\uE000')
                    .append(sources.size())
                    .append('\uE001');
            at = start.group(1) != null ? start.end() : endOfExpression(json, start.end());
            sources.add(
                    start.group(1) != null
                            ? (Object) Integer.valueOf(start.group(1))
                            : json.substring(start.end(), at));
        }
        return text.append(json, at, json.length()).toString();
    }

    private static int endOfExpression(String json, int from) {
        Matcher part = Pattern.compile("'[^']*'|[{}]").matcher(json).region(from, json.length());
        int depth = 0;
        while (part.find()) {
            depth += part.group().equals("{") ? 1 : part.group().equals("}") ? -1 : 0;
            if (depth == 0) {
                return part.end();
            }
        }
        throw new IllegalArgumentException(json + " has an expression that is not closed");
    }
}
