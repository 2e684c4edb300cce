package dev.urva.schema;

import java.util.List;
import org.bson.BsonDocument;

/**
 * A schema's declarative rules in the server's terms. They never reject what the library accepts.
 *
 * @param document the value for the {@code $jsonSchema} operator
 * @param unexported the rules that only the library checks, each as {@code path: kind}
 */
public record JsonSchema(BsonDocument document, List<String> unexported) {
    @Override
    public String toString() {
        return document.toJson();
    }
}
