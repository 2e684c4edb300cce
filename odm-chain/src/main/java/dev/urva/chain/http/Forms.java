package dev.urva.chain.http;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.urva.chain.internal.ShownKeys;
import dev.urva.internal.text.Display;
import java.net.URLDecoder;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Reads form bodies and query strings. A repeated name makes a list; {@code a[b]}, {@code a[0]} and {@code a[]} nest. */
final class Forms {
    private static final Pattern NESTED_NAME = Pattern.compile("[^\\[\\]]++(?:\\[[^\\[\\]]*+])++");
    private static final Pattern BROKEN_ESCAPE = Pattern.compile("%(?!\\p{XDigit}{2})");
    private static final String UTF_8_MARK = "\u00ef\u00bb\u00bf";

    /** Each nested key takes an object, far larger than the few bytes that spell it. */
    private static final int KEYS_PER_FIELD = 3;

    private Forms() {}

    static Map<String, List<String>> pairs(byte[] bytes, Charset charset, int most, String what) {
        // In UTF-16 and its like, the separators themselves are not single bytes.
        if (!new String(new byte[] {'='}, charset).equals("=")) {
            String text = BodyText.of(bytes, charset);
            // Some clients write the separators in ASCII, and only the escapes in the charset.
            if (!text.contains("=")) {
                throw Refusal.malformed(what + " is no form in " + charset.name() + "; send UTF-8");
            }
            return pairs(text.getBytes(UTF_8), UTF_8, most, what);
        }
        String octets = new String(bytes, ISO_8859_1);
        if (octets.chars().filter(character -> character == '&').count() >= most) {
            throw Refusal.malformed(what + " is past the limit of " + most + " fields");
        }
        Map<String, List<String>> pairs = new LinkedHashMap<>();
        int offset = charset.equals(UTF_8) && octets.startsWith(UTF_8_MARK) ? UTF_8_MARK.length() : 0;
        for (String pair : octets.substring(offset).split("&", -1)) {
            String[] halves = pair.split("=", 2);
            if (!pair.isEmpty()) {
                String name = unescape(halves[0], charset, what, offset);
                String value =
                        halves.length == 1 ? "" : unescape(halves[1], charset, what, offset + halves[0].length() + 1);
                pairs.computeIfAbsent(name, unused -> new ArrayList<>()).add(value);
            }
            offset += pair.length() + 1;
        }
        return pairs;
    }

    /** Takes one character for each byte. A name or value is decoded whole, as only some bytes of a character may be escaped. */
    static String unescape(String octets, Charset charset, String what, int offset) {
        Matcher broken = BROKEN_ESCAPE.matcher(octets);
        if (broken.find()) {
            throw Refusal.malformed(what + " has a broken % escape at position " + (offset + broken.start()));
        }
        return BodyText.decode(URLDecoder.decode(octets, ISO_8859_1).getBytes(ISO_8859_1), charset, what, offset);
    }

    static Map<String, Object> nest(Map<String, List<String>> pairs, Limits limits, String what) {
        int maxDepth = limits.depth();
        long room = (long) KEYS_PER_FIELD * limits.formFields();
        Branch top = new Branch();
        for (Map.Entry<String, List<String>> pair : pairs.entrySet()) {
            String name = pair.getKey();
            String[] keys = NESTED_NAME.matcher(name).matches()
                    ? name.replace("]", "").split("\\[", maxDepth + 1)
                    : new String[] {name};
            if (keys.length >= maxDepth) {
                throw Refusal.malformed(what + " has nesting past the limit of " + maxDepth + " levels");
            }
            boolean isList = keys.length > 1 && keys[keys.length - 1].isEmpty();
            Branch branch = top;
            for (int i = 0; i < keys.length - (isList ? 1 : 0); i++) {
                if (!branch.children.containsKey(keys[i]) && --room < 0) {
                    throw Refusal.malformed(what + " has more nested keys than " + KEYS_PER_FIELD
                            + " times the limit of " + limits.formFields() + " fields");
                }
                branch = branch.children.computeIfAbsent(keys[i], unused -> new Branch());
            }
            branch.values.addAll(pair.getValue());
            branch.isList |= isList;
        }
        return top.entries(what);
    }

    private static final class Branch {
        final Map<String, Branch> children = new LinkedHashMap<>();
        final List<String> values = new ArrayList<>();
        boolean isList;

        Map<String, Object> entries(String what) {
            Map<String, Object> entries = new LinkedHashMap<>();
            for (Map.Entry<String, Branch> child : children.entrySet()) {
                entries.put(child.getKey(), child.getValue().value(child.getKey(), what));
            }
            return entries;
        }

        /** Only positions with no gap make a list, so that a large one cannot allocate anything. */
        private Object value(String name, String what) {
            if (children.isEmpty()) {
                return isList || values.size() > 1 ? values : values.get(0);
            }
            if (!values.isEmpty()) {
                throw Refusal.malformed(
                        what + " gives `" + Display.line(ShownKeys.of(name)) + "` both a value and fields");
            }
            Map<String, Object> entries = entries(what);
            List<Object> items = IntStream.range(0, entries.size())
                    .mapToObj(i -> entries.get(String.valueOf(i)))
                    .toList();
            return items.contains(null) ? entries : items;
        }
    }
}
