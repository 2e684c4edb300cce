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

    /** Stands for the dollar of an operator that the parser would make a value of: {@code $regex}, or a type around a placeholder. */
    static final String MASK = "\uE002";

    /** Comes before a mark that was not in quotes. */
    static final String BARE = "\uE003";

    private static final String QUOTED = "\"(?:\\\\.|[^\"\\\\])*+\"|'(?:\\\\.|[^'\\\\])*+'";
    private static final String ANY_MARK = "\uE000\\d+\uE001";
    private static final String ARGUMENT = "\\s*['\"]?(" + ANY_MARK + ")['\"]?\\s*";
    private static final Pattern START = Pattern.compile("\\?(\\d+)|[?:](?=[#$]\\{)");
    private static final Pattern TOKEN = Pattern.compile("(?s)(?:" + QUOTED + ")(?<colon>\\s*:)?|/(?:\\\\.|[^/\\\\])++/"
            + "|(?<key>[\\p{L}\\d_$.\\[\\]\uE000-\uE002]*[\\p{L}\\d_$\\]\uE001])(?=\\s*:)|(?<mark>" + ANY_MARK
            + ")|(?<path>\\$[\\p{L}\\d_$.]+)");

    /** By number: the position of an argument, or the text of an expression. */
    final List<Object> sources = new ArrayList<>();

    BsonValue parse(String json) {
        String typed = marked(json)
                .replaceAll("['\"]?\\$(oid|date)['\"]?\\s*:" + ARGUMENT, MASK + "$1: $2")
                .replaceAll("(?:new )?ObjectId\\(" + ARGUMENT + "\\)", "{" + MASK + "oid: $1}")
                .replaceAll("(?:ISODate|new Date)\\(" + ARGUMENT + "\\)", "{" + MASK + "date: $1}")
                .replaceAll("DBRef\\(\\s*(" + QUOTED + ")\\s*," + ARGUMENT + "\\)", "{\\$ref: $1, \\$id: $2}");
        StringBuilder plain = new StringBuilder();
        Matcher token = TOKEN.matcher(typed);
        while (token.find()) {
            boolean isKey = token.group("key") != null || token.group("colon") != null;
            String text = token.group("mark") != null
                    ? "\"" + BARE + token.group() + "\""
                    : token.group("key") != null || token.group("path") != null
                            ? "\"" + token.group() + "\""
                            : token.group();
            token.appendReplacement(
                    plain,
                    Matcher.quoteReplacement(
                            isKey ? text.replaceFirst("^(.)\\$regex(?=['\"])", "$1" + MASK + "regex") : text));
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
