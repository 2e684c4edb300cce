package dev.urva.chain;

import static org.assertj.core.api.Assertions.assertThat;

import dev.urva.chain.internal.JsValues;
import dev.urva.chain.internal.field.Values;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.BiFunction;
import java.util.function.BiPredicate;

/** Builds a recorded case's checks through the public API. */
final class CaseChains {
    private final Map<Object, Chain> named = new HashMap<>();

    RequestCheck check(Object entry) {
        if (entry instanceof List<?> group) {
            return Chains.allOf(checks(group));
        }
        Map<String, Object> spec = Cases.map(entry);
        Map<String, Object> options = Cases.map(spec.get("options"));
        if (spec.containsKey("oneOf")) {
            OneOf oneOf = Chains.oneOf(checks(spec.get("oneOf")));
            return options.containsKey("message") ? oneOf.withMessage(options.get("message")) : oneOf;
        }
        if (!spec.containsKey("checkExact")) {
            return chain(spec);
        }
        Exact exact = Chains.checkExact(checks(spec.get("checkExact")));
        exact = options.containsKey("message") ? exact.withMessage(options.get("message")) : exact;
        return options.get("locations") instanceof List<?> names
                ? exact.in(names.stream()
                        .map(name -> Location.valueOf(name.toString().toUpperCase(Locale.ROOT)))
                        .toArray(Location[]::new))
                : exact;
    }

    private RequestCheck[] checks(Object entries) {
        return Cases.list(entries).stream().map(this::check).toArray(RequestCheck[]::new);
    }

    private Chain chain(Map<String, Object> spec) {
        Chain chain = spec.containsKey("ref")
                ? named.get(spec.get("ref"))
                : start(
                        (String) spec.get("source"),
                        Cases.list(spec.get("fields")).toArray(new String[0]));
        named.put(spec.get("name"), chain);
        Object message = spec.get("message");
        if (message != null) {
            chain.defaultMessage(
                    (value, field) -> isFunction(message) ? evaluate(Cases.map(message), value, field) : message);
        }
        for (Object call : Cases.list(spec.get("calls"))) {
            assertThat(call(
                            chain,
                            (String) Cases.list(call).get(0),
                            Cases.list(call).subList(1, Cases.list(call).size())))
                    .isSameAs(chain);
        }
        return chain;
    }

    private static Chain start(String source, String[] fields) {
        return switch (source) {
            case "body" -> Chains.body(fields);
            case "query" -> Chains.query(fields);
            case "param" -> Chains.param(fields);
            case "header" -> Chains.header(fields);
            case "cookie" -> Chains.cookie(fields);
            default -> Chains.check(fields);
        };
    }

    private Object call(Chain chain, String method, List<?> arguments) {
        Object first = arguments.isEmpty() ? null : arguments.get(0);
        Map<String, Object> options = Cases.map(first);
        boolean async = Boolean.TRUE.equals(options.get("async"));
        BiFunction<Object, FieldContext, Object> now = (value, field) -> evaluate(options, value, field);
        BiFunction<Object, FieldContext, CompletionStage<?>> later =
                (value, field) -> CompletableFuture.supplyAsync(() -> now.apply(value, field));
        BiPredicate<Object, FieldContext> truthy =
                (value, field) -> JsValues.isTruthy(Values.visible(now.apply(value, field)));
        return switch (method) {
            case "optional" -> Boolean.FALSE.equals(first) ? chain.required() : chain.optional(absence(options));
            case "exists" -> chain.exists(absence(options));
            case "bail" -> "request".equals(options.get("level")) ? chain.bailRequest() : chain.bail();
            case "if" ->
                options.containsKey("chain")
                        ? chain.when(check(options.get("chain")))
                        : async ? chain.whenAsync(later) : chain.when(truthy);
            case "custom" -> async ? chain.customAsync(later) : chain.custom(truthy);
            case "customSanitizer" -> async ? chain.customSanitizerAsync(later) : chain.customSanitizer(now);
            case "withMessage" -> isFunction(first) ? chain.withMessage(now) : chain.withMessage(first);
            case "default" -> chain.defaultValue(first);
            case "replace" -> chain.replace(Cases.list(first), arguments.get(1));
            case "isArray" ->
                chain.isArray((Integer) options.getOrDefault("min", 0), (Integer)
                        options.getOrDefault("max", Integer.MAX_VALUE));
            // JavaScript's loose typeof, which also takes arrays and null.
            case "isObject" ->
                Boolean.FALSE.equals(options.get("strict"))
                        ? chain.custom((value, field) -> !field.isMissing()
                                && !(value instanceof String || value instanceof Number || value instanceof Boolean))
                        : chain.isObject();
            case "isBoolean" ->
                Boolean.TRUE.equals(options.get("strict"))
                        ? chain.isStrictBoolean()
                        : StandardCalls.call(chain, method, arguments);
            default -> StandardCalls.call(chain, method, arguments);
        };
    }

    private static Absence absence(Map<String, Object> options) {
        if ("falsy".equals(options.get("values")) || Boolean.TRUE.equals(options.get("checkFalsy"))) {
            return Absence.FALSY;
        }
        return "null".equals(options.get("values"))
                        || Boolean.TRUE.equals(options.get("nullable"))
                        || Boolean.TRUE.equals(options.get("checkNull"))
                ? Absence.NULL
                : Absence.MISSING;
    }

    private static boolean isFunction(Object argument) {
        return Cases.map(argument).containsKey("fn");
    }

    private static Object evaluate(Map<String, Object> function, Object visible, FieldContext field) {
        Object value = visible == null && field.isMissing() ? FieldContext.MISSING : visible;
        return switch ((String) function.get("fn")) {
            case "identity" -> value;
            case "constant" -> function.getOrDefault("value", FieldContext.MISSING);
            case "equalsField" ->
                isStrictlyEqual(
                        value,
                        Cases.map(field.request().get(Location.BODY, ""))
                                .getOrDefault(function.get("path"), FieldContext.MISSING));
            case "append" -> value instanceof String text ? text + function.get("suffix") : value;
            case "describe" -> field.location() + ":" + field.path() + ":" + typeOf(value);
            default -> {
                if (Cases.list(function.get("values")).stream().anyMatch(listed -> isStrictlyEqual(listed, value))) {
                    throw new IllegalStateException((String) function.get("message"));
                }
                yield true;
            }
        };
    }

    private static boolean isStrictlyEqual(Object a, Object b) {
        return !JsValues.isNaN(a) && (a == b || (!(a instanceof Instant) && JsValues.isSame(a, b)));
    }

    private static String typeOf(Object value) {
        if (value == null || value == FieldContext.MISSING) {
            return value == null ? "null" : "missing";
        }
        return Map.of(
                        String.class,
                        "string",
                        Number.class,
                        "number",
                        Boolean.class,
                        "boolean",
                        Instant.class,
                        "date",
                        List.class,
                        "array")
                .entrySet()
                .stream()
                .filter(type -> type.getKey().isInstance(value))
                .map(Map.Entry::getValue)
                .findFirst()
                .orElse("object");
    }
}
