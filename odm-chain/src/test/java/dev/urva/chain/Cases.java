package dev.urva.chain;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.urva.chain.internal.field.Values;
import dev.urva.internal.text.Regexes;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Reads recorded cases, and compares their values. */
final class Cases {
    private static final JsonFactory JSON = new JsonFactory();

    /** An opaque object that prints as some text. */
    record Printing(String text) {
        @Override
        public String toString() {
            return text;
        }
    }

    private Cases() {}

    /** Reads the files in a folder, or in its subfolder of the given name if it has one. */
    static List<Map<String, Object>> read(Path folder, String subfolder) throws IOException {
        List<Map<String, Object>> cases = new ArrayList<>();
        try (Stream<Path> files =
                Files.list(Files.isDirectory(folder.resolve(subfolder)) ? folder.resolve(subfolder) : folder)) {
            for (Path file : files.filter(each -> each.toString().endsWith(".jsonl"))
                    .sorted()
                    .toList()) {
                try (JsonParser parser = JSON.createParser(Files.readString(file))) {
                    while (parser.nextToken() != null) {
                        cases.add(map(value(parser)));
                    }
                }
            }
        }
        assertThat(cases).as("cases in %s", folder).isNotEmpty();
        return cases;
    }

    private static Object value(JsonParser parser) throws IOException {
        if (parser.currentToken() == JsonToken.START_ARRAY) {
            List<Object> items = new ArrayList<>();
            while (parser.nextToken() != JsonToken.END_ARRAY) {
                items.add(value(parser));
            }
            return items;
        }
        if (parser.currentToken() != JsonToken.START_OBJECT) {
            return parser.currentToken().isNumeric()
                    ? parser.getNumberValue()
                    : parser.currentToken().isBoolean() ? (Object) parser.getBooleanValue() : parser.getValueAsString();
        }
        Map<String, Object> entries = new LinkedHashMap<>();
        for (String name = parser.nextFieldName(); name != null; name = parser.nextFieldName()) {
            parser.nextToken();
            entries.put(name, value(parser));
        }
        return special(entries);
    }

    private static Object special(Map<String, Object> entries) {
        if (entries.get("$date") instanceof String date) {
            return Instant.parse(date);
        }
        if (entries.get("$numberDouble") instanceof String number) {
            return Double.valueOf(number);
        }
        if (entries.get("$toString") instanceof String text) {
            return new Printing(text);
        }
        if (entries.get("$regex") instanceof String regex) {
            return pattern(regex, Objects.toString(entries.get("$options"), ""));
        }
        return entries.containsKey("$undefined") ? FieldContext.MISSING : entries;
    }

    static Pattern pattern(String regex, String flags) {
        return Regexes.withStrictEnd(
                (flags.contains("i") ? "(?i)" : "") + regex.replace("\\s", "[\\t-\\r\\p{Z}\\ufeff]"));
    }

    @SuppressWarnings("unchecked")
    static Map<String, Object> map(Object value) {
        return value instanceof Map ? (Map<String, Object>) value : Map.of();
    }

    static List<?> list(Object value) {
        return value instanceof List<?> items ? items : Collections.singletonList(value);
    }

    /** Gives equal values one form: numbers as doubles, and gaps in lists kept apart from null. */
    static Object comparable(Object value) {
        if (value instanceof Number number) {
            return number.doubleValue() + 0.0;
        }
        if (value instanceof List<?> items) {
            return (items instanceof Values.Items own ? own.held : items)
                    .stream().map(Cases::comparable).toList();
        }
        if (!(value instanceof Map)) {
            return value;
        }
        Map<String, Object> entries = new TreeMap<>();
        map(value).forEach((key, entry) -> entries.put(key, comparable(entry)));
        return entries;
    }
}
