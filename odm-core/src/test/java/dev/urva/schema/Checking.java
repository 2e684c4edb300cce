package dev.urva.schema;

import dev.urva.document.Doc;
import dev.urva.error.FieldError;
import dev.urva.error.ValidationResult;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;

/** Shorthands for tests on schemas with a single path, {@code v}. */
final class Checking {
    private Checking() {}

    static Doc doc(PathType<?, ?> type, Object value) {
        return Schema.builder().path("v", type).build().newDocument(Collections.singletonMap("v", value));
    }

    static Map<String, FieldError> errors(PathType<?, ?> type, Object value) {
        return doc(type, value).validateSync().errors();
    }

    static Map<String, String> messages(ValidationResult result) {
        Map<String, String> messages = new LinkedHashMap<>();
        result.errors().forEach((path, error) -> messages.put(path, error.message()));
        return messages;
    }
}
