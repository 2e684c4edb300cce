package dev.urva.conformance;

import static dev.urva.hook.Event.DELETE_MANY;
import static dev.urva.hook.Event.DELETE_ONE;
import static dev.urva.hook.Event.FIND;
import static dev.urva.hook.Event.FIND_ONE;
import static dev.urva.hook.Event.INSERT_MANY;
import static dev.urva.hook.Event.SAVE;
import static dev.urva.hook.Event.UPDATE_MANY;
import static dev.urva.hook.Event.UPDATE_ONE;
import static dev.urva.hook.Event.VALIDATE;
import static dev.urva.schema.Types.array;
import static dev.urva.schema.Types.bool;
import static dev.urva.schema.Types.date;
import static dev.urva.schema.Types.decimal;
import static dev.urva.schema.Types.float64;
import static dev.urva.schema.Types.int32;
import static dev.urva.schema.Types.int64;
import static dev.urva.schema.Types.map;
import static dev.urva.schema.Types.mixed;
import static dev.urva.schema.Types.nested;
import static dev.urva.schema.Types.number;
import static dev.urva.schema.Types.objectId;
import static dev.urva.schema.Types.string;
import static dev.urva.schema.Types.subdocument;
import static dev.urva.schema.Types.uuid;

import dev.urva.document.Doc;
import dev.urva.document.Scope;
import dev.urva.hook.Event;
import dev.urva.hook.Query;
import dev.urva.schema.DateType;
import dev.urva.schema.Index;
import dev.urva.schema.NumberType;
import dev.urva.schema.PathType;
import dev.urva.schema.Schema;
import dev.urva.schema.Strict;
import dev.urva.schema.StringType;
import java.util.ArrayList;
import java.util.Date;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.bson.BsonValue;
import org.bson.Document;

/** Builds a recorded case's schema through the public API. */
final class CaseSchemas {
    /** What a case's hook throws. */
    static final class HookError extends RuntimeException {
        HookError(String message) {
            super(message);
        }
    }

    private static final Map<String, Event<?>> EVENTS = Stream.<Event<?>>of(
                    VALIDATE,
                    SAVE,
                    FIND,
                    FIND_ONE,
                    UPDATE_ONE,
                    UPDATE_MANY,
                    Event.FIND_ONE_AND_UPDATE,
                    DELETE_ONE,
                    DELETE_MANY,
                    INSERT_MANY)
            .collect(Collectors.toMap(Event::toString, event -> event));

    final List<String> trace = new ArrayList<>();

    Schema schema(Document spec) {
        Schema.Builder builder = Schema.builder();
        addPaths(builder, spec);
        spec.get("options", new Document()).forEach((name, value) -> option(builder, name, value));
        spec.getList("hooks", Document.class, List.of()).forEach(hook -> hook(builder, hook));
        for (Object pair : spec.getList("indexes", Object.class, List.of())) {
            Index index = Index.on((Document) ((List<?>) pair).get(0));
            for (Map.Entry<String, BsonValue> option :
                    ((Document) ((List<?>) pair).get(1)).toBsonDocument().entrySet()) {
                index = index.with(option.getKey(), option.getValue());
            }
            builder.index(index);
        }
        return builder.build();
    }

    private void addPaths(Schema.Builder builder, Document spec) {
        spec.get("paths", Document.class).forEach((name, path) -> builder.path(name, path((Document) path)));
    }

    private static Schema.Builder option(Schema.Builder builder, String name, Object value) {
        boolean on = Boolean.TRUE.equals(value);
        return switch (name) {
            case "_id" -> on ? builder : builder.withoutId();
            case "versionKey" -> on ? builder : builder.withoutVersionKey();
            case "strict" -> builder.strict(value.equals("throw") ? Strict.THROW : on ? Strict.DROP : Strict.KEEP);
            case "validateBeforeSave" -> builder.validateBeforeSave(on);
            case "timestamps" -> on ? builder.timestamps() : builder;
            case "optimisticConcurrency" -> on ? builder.optimisticConcurrency() : builder;
            default -> throw new AssertionError("Unknown option " + name);
        };
    }

    private Schema.Builder hook(Schema.Builder builder, Document hook) {
        Event<?> event = EVENTS.get(hook.getString("on"));
        Document action = hook.get("do", new Document());
        Consumer<Object> body = context -> {
            trace.add(hook.getString("name"));
            if ("throw".equals(action.get("fn"))) {
                throw new HookError(action.getString("message"));
            }
            if ("set".equals(action.get("fn")) && context instanceof Doc doc) {
                doc.set(action.getString("path"), action.get("value"));
            }
            if ("set".equals(action.get("fn")) && context instanceof Query query) {
                query.set(action.getString("path"), action.get("value"));
            }
        };
        return switch (hook.getString("when")) {
            case "pre" -> builder.pre(event, body);
            case "post" -> builder.post(event, body);
            default -> builder.onError(event, (context, error) -> body.accept(context));
        };
    }

    private PathType<?, ?> path(Document spec) {
        PathType<?, ?> type = switch (spec.getString("type")) {
            case "String" -> text(spec);
            case "Number" -> number();
            case "Int32" -> int32();
            case "Int64" -> int64();
            case "Double" -> float64();
            case "Decimal128" -> decimal();
            case "Boolean" -> bool();
            case "Date" -> date();
            case "ObjectId" -> objectId();
            case "UUID" -> uuid();
            case "Mixed" -> mixed();
            case "Nested" -> nested(fields -> addPaths(fields, spec));
            case "Subdocument" -> subdocument(schema(spec.get("schema", Document.class)));
            case "Array" -> array(path(spec.get("of", Document.class)));
            case "Map" -> map(path(spec.get("of", Document.class)));
            default -> throw new AssertionError("Unknown type " + spec);
        };
        type = spec.containsKey("default") ? type.defaultValue(spec.get("default")) : type;
        type = spec.containsKey("castMessage") ? type.castMessage(spec.getString("castMessage")) : type;
        type = spec.getBoolean("immutable", false) ? type.immutable() : type;
        type = spec.getBoolean("unique", false) ? type.unique() : type;
        type = spec.getBoolean("sparse", false) ? type.sparse() : type;
        type = type.select(spec.getBoolean("select", true));
        for (Document rule : spec.getList("rules", Document.class, List.of())) {
            type = rule(type, rule);
            type = rule.containsKey("message") ? type.message(rule.getString("message")) : type;
            type = rule.containsKey("kind") ? type.kind(rule.getString("kind")) : type;
        }
        return type;
    }

    private static StringType text(Document spec) {
        StringType type = spec.getBoolean("trim", false) ? string().trim() : string();
        type = spec.getBoolean("lowercase", false) ? type.lowercase() : type;
        return spec.getBoolean("uppercase", false) ? type.uppercase() : type;
    }

    private static PathType<?, ?> rule(PathType<?, ?> type, Document rule) {
        Object value = rule.get("value");
        Document when = rule.get("when", Document.class);
        return switch (rule.getString("rule")) {
            case "required" ->
                when == null
                        ? type.required()
                        : type.requiredWhen(
                                self -> CaseValues.matches(when.get("equals"), self.get(when.getString("path"))));
            case "min" ->
                type instanceof DateType dates
                        ? dates.min(((Date) value).toInstant())
                        : ((NumberType<?>) type).min((Number) value);
            case "max" ->
                type instanceof DateType dates
                        ? dates.max(((Date) value).toInstant())
                        : ((NumberType<?>) type).max((Number) value);
            case "enum" ->
                type instanceof StringType text
                        ? text.oneOf(rule.getList("value", String.class).toArray(String[]::new))
                        : ((NumberType<?>) type)
                                .oneOf(rule.getList("value", Number.class).toArray(Number[]::new));
            case "minLength" -> ((StringType) type).minLength((Integer) value);
            case "maxLength" -> ((StringType) type).maxLength((Integer) value);
            case "match" -> ((StringType) type).match((rule.getBoolean("ignoreCase", false) ? "(?i)" : "") + value);
            case "custom" ->
                rule.getBoolean("async", false)
                        ? type.validateAsync(
                                (given, self) -> CompletableFuture.supplyAsync(() -> custom(rule, given, self)))
                        : type.validate((given, self) -> custom(rule, given, self));
            default -> throw new AssertionError("Unknown rule " + rule);
        };
    }

    private static boolean custom(Document rule, Object value, Scope self) {
        Object argument = rule.get("arg");
        if (rule.get("fn").equals("throwIfEqual") && CaseValues.matches(argument, value)) {
            throw new IllegalStateException(rule.getString("error"));
        }
        return switch (rule.getString("fn")) {
            case "notEqual", "throwIfEqual" -> !CaseValues.matches(argument, value);
            case "differsFromPath" -> value == null || !value.equals(self.get((String) argument));
            case "sizeBelow" ->
                value == null
                        || (value instanceof Map<?, ?> entries ? entries.size() : ((List<?>) value).size())
                                < (Integer) argument;
            default -> throw new AssertionError("Unknown function " + rule);
        };
    }
}
