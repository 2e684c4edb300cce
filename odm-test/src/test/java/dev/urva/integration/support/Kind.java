package dev.urva.integration.support;

import java.util.List;
import java.util.stream.Stream;
import org.bson.Document;
import org.junit.jupiter.params.provider.Arguments;

/** The kinds of value that a contract runs over. */
public enum Kind {
    DOC,
    RECORD,
    CLASS;

    /** Repeats each case for each kind, which becomes the first argument. A case is one value, or {@link Arguments}. */
    public static Stream<Arguments> times(Object... cases) {
        return Stream.of(values()).flatMap(kind -> Stream.of(cases).map(kind::before));
    }

    private Arguments before(Object each) {
        Stream<Object> rest = each instanceof Arguments several ? Stream.of(several.get()) : Stream.of(each);
        return Arguments.of(Stream.concat(Stream.of(this), rest).toArray());
    }

    /** Chooses where the manual itself tells a {@code Doc} from a typed value, as in the wording of a rule. */
    public <V> V either(V forDoc, V forTyped) {
        return this == DOC ? forDoc : forTyped;
    }

    /** Returns a new document as this kind stores it: only a {@code Doc} has a version without declaring one. */
    public String asInserted(String json) {
        return either(Document.parse(json).append("__v", 0).toJson(), json);
    }

    /** Returns what a save with no change sends: a typed value is compared with the stored document. */
    public List<String> commandsOfAnIdleSave() {
        return either(List.of(), List.of("find"));
    }
}
