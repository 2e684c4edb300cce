package dev.urva.chain;

import dev.urva.chain.standard.Standard;
import java.lang.invoke.MethodType;
import java.lang.reflect.Array;
import java.lang.reflect.Method;
import java.time.Instant;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Turns a recorded call, with JavaScript's loose arguments, into a call of the typed API. */
final class StandardCalls {
    private StandardCalls() {}

    /** Calls a standard function on a chain, or on what {@link Standard} gives. */
    static Object call(Object target, String function, List<?> given) {
        Object first = given.isEmpty() ? null : given.get(0);
        Object second = given.size() < 2 ? null : given.get(1);
        Map<String, Object> options = new LinkedHashMap<>(Cases.map(first instanceof Map ? first : second));
        // There, lengths that are not a list are ignored.
        if (!(options.get("discreteLengths") instanceof List)) {
            options.remove("discreteLengths");
        }
        List<?> arguments = switch (function) {
            case "matches" ->
                List.of(first instanceof String regex ? Cases.pattern(regex, Objects.toString(second, "")) : first);
            case "isLength", "isByteLength" ->
                List.of(first instanceof Number ? with(with(options, "min", first), "max", second) : options);
            case "isAlpha", "isAlphanumeric" -> List.of(with(alphaOptions(options), "locale", first));
            case "isMobilePhone" -> List.of(with(options, "locales", "any".equals(first) ? null : first));
            case "isDate" -> List.of(first instanceof String ? with(options, "format", first) : options);
            case "isRgbColor" ->
                List.of(first instanceof Boolean ? with(options, "includePercentValues", first) : options);
            case "isHexColor" -> List.of(options);
            case "isTime" ->
                List.of(Map.of(
                        "twelveHours",
                        "hour12".equals(options.get("hourFormat")),
                        "requireSeconds",
                        "withSeconds".equals(options.get("mode")),
                        "allowSeconds",
                        "withOptionalSeconds".equals(options.get("mode"))));
            case "isIP", "isIPRange", "isISBN" -> version(first instanceof Map ? options.get("version") : first);
            case "isIn" ->
                List.of(
                        first instanceof Map
                                ? List.copyOf(options.keySet())
                                : first == null ? List.of() : first instanceof String text ? substrings(text) : first);
            case "isAfter", "isBefore" ->
                moment(function, first instanceof Map ? options.get("comparisonDate") : first);
            case "isTaxID" -> List.of(Objects.requireNonNullElse(first, "en-US"));
            default -> given.stream().filter(Objects::nonNull).toList();
        };
        return invoke(target, function.equals("equals") ? "equalTo" : function, arguments);
    }

    private static Map<String, Object> with(Map<String, Object> options, String key, Object value) {
        options.put(key, value);
        return options;
    }

    private static Map<String, Object> alphaOptions(Map<String, Object> options) {
        if (options.get("ignore") instanceof Pattern) {
            options.put("ignoreMatches", options.remove("ignore"));
        }
        return options.get("ignore") instanceof List<?> parts
                ? with(options, "ignore", parts.stream().map(String::valueOf).collect(Collectors.joining()))
                : options;
    }

    /** A version that is no number is one that nothing has. */
    private static List<?> version(Object version) {
        return version == null
                ? List.of()
                : List.of(version.toString().matches("\\d+") ? Integer.valueOf(version.toString()) : -1);
    }

    /** Likewise, nothing is before or after what is no date. */
    private static List<?> moment(String function, Object date) {
        return date == null
                ? List.of()
                : List.of(Standard.toDate(date.toString())
                        .orElse(function.equals("isAfter") ? Instant.MAX : Instant.MIN));
    }

    private static List<String> substrings(String text) {
        return IntStream.rangeClosed(0, text.length())
                .boxed()
                .flatMap(from -> IntStream.rangeClosed(from, text.length()).mapToObj(to -> text.substring(from, to)))
                .toList();
    }

    static Object invoke(Object target, String name, List<?> arguments) {
        for (Method method : target.getClass().getMethods()) {
            if (!method.getName().equalsIgnoreCase(name) || method.getParameterCount() != arguments.size()) {
                continue;
            }
            Object[] typed = IntStream.range(0, arguments.size())
                    .mapToObj(i -> convert(arguments.get(i), method.getParameterTypes()[i]))
                    .toArray();
            if (Arrays.asList(typed).contains(null)) {
                continue;
            }
            try {
                return method.invoke(target, typed);
            } catch (ReflectiveOperationException e) {
                throw e.getCause() instanceof RuntimeException thrown ? thrown : new IllegalStateException(e);
            }
        }
        throw new NoSuchElementException("No method takes " + name + arguments);
    }

    static <O> O options(Class<O> type, Map<String, Object> values) {
        try {
            Object options = type.getMethod("defaults").invoke(null);
            for (Map.Entry<String, Object> option : values.entrySet()) {
                String name = option.getKey().replace("_", "");
                if (option.getValue() == null || name.equals("returnScore")) {
                    continue;
                }
                for (Object value :
                        name.startsWith("host") ? Cases.list(option.getValue()) : List.of(option.getValue())) {
                    options = invoke(options, name, List.of(value));
                }
            }
            return type.cast(options);
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException(e);
        }
    }

    /** Returns the value as the type, or null if it is none. */
    private static Object convert(Object value, Class<?> type) {
        if (MethodType.methodType(type).wrap().returnType().isInstance(value)) {
            return value;
        }
        if (type.getSimpleName().endsWith("Options")) {
            return value instanceof Map ? options(type, Cases.map(value)) : null;
        }
        if (type == int[].class) {
            return Cases.list(value).stream()
                    .mapToInt(item -> Integer.parseInt(item.toString()))
                    .toArray();
        }
        if (type.isArray()) {
            return Cases.list(value).stream().allMatch(type.getComponentType()::isInstance)
                    ? Cases.list(value).toArray((Object[]) Array.newInstance(type.getComponentType(), 0))
                    : null;
        }
        if (value instanceof List<?> one && one.size() == 1) {
            return convert(one.get(0), type);
        }
        if (type == int.class && value instanceof String text && text.matches("\\d+")) {
            return Integer.valueOf(text);
        }
        return (type == double.class || type == long.class) && value instanceof Integer ? value : null;
    }
}
