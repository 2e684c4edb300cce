package dev.urva.schema;

import java.util.List;
import org.bson.BsonDocument;

/** A schema's declarative rules in the server's terms. They never reject what the library accepts. */
public final class JsonSchema {
    private final BsonDocument document;
    private final List<String> unexported;

    JsonSchema(BsonDocument document, List<String> unexported) {
        this.document = document;
        this.unexported = List.copyOf(unexported);
    }

    /** {@return a copy of the value for the {@code $jsonSchema} operator} */
    public BsonDocument document() {
        return document.clone();
    }

    /** {@return the rules that only the library checks, each as {@code path: kind}} */
    public List<String> unexported() {
        return unexported;
    }

    @Override
    public String toString() {
        return document.toJson();
    }
}
