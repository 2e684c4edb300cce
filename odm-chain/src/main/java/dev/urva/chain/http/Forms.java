package dev.urva.chain.http;

import dev.urva.chain.internal.ShownKeys;
import dev.urva.internal.text.Display;
import java.io.ByteArrayOutputStream;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Reads form bodies and query strings. A repeated name makes a list; {@code a[b]}, {@code a[0]} and {@code a[]} nest. */
final class Forms {
    private static final Pattern NESTED_NAME = Pattern.compile("[^\\[\\]]++(?:\\[[^\\[\\]]*+])++");

    /** Each nested key takes an object, far larger than the few bytes that spell it. */
    private static final int KEYS_PER_FIELD = 3;

    private Forms() {}

    static Map<String, List<String>> pairs(String text, Charset charset, int most, String what) {
        if (text.chars().filter(character -> character == '&').count() >= most) {
            throw Refusal.malformed(what + " is past the limit of " + most + " fields");
        }
        Map<String, List<String>> pairs = new LinkedHashMap<>();
        int offset = 0;
        for (String pair : text.stripTrailing().split("&", -1)) {
            String[] halves = pair.replace('+', ' ').split("=", 2);
            if (!pair.isEmpty()) {
                pairs.computeIfAbsent(unescape(halves[0], charset, what, offset), unused -> new ArrayList<>())
                        .add(
                                halves.length == 1
                                        ? ""
                                        : unescape(halves[1], charset, what, offset + halves[0].length() + 1));
            }
            offset += pair.length() + 1;
        }
        return pairs;
    }

    static String unescape(String text, Charset charset, String what, int offset) {
        StringBuilder out = new StringBuilder();
        int i = 0;
        while (i < text.length()) {
            if (text.charAt(i) != '%') {
                out.append(text.charAt(i++));
                continue;
            }
            int start = i;
            ByteArrayOutputStream bytes = new ByteArrayOutputStream();
            for (; i < text.length() && text.charAt(i) == '%'; i += 3) {
                if (i + 2 >= text.length()
                        || !HexFormat.isHexDigit(text.charAt(i + 1))
                        || !HexFormat.isHexDigit(text.charAt(i + 2))) {
                    throw Refusal.malformed(what + " has a broken % escape at position " + (offset + i));
                }
                bytes.write(HexFormat.fromHexDigits(text, i + 1, i + 3));
            }
            out.append(BodyText.decode(
                    bytes.toByteArray(),
                    charset.name().startsWith("UTF") ? StandardCharsets.UTF_8 : charset,
                    what + ", from position " + (offset + start) + ","));
        }
        return out.toString();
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
