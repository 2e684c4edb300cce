package dev.urva.spring.internal.query;

import dev.urva.internal.mapping.MappedPath;
import dev.urva.internal.scalar.Bsons;
import dev.urva.mongo.internal.spi.ModelAccess;
import dev.urva.spring.internal.bridge.SpringDataMongo;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonRegularExpression;
import org.bson.BsonString;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;
import org.springframework.data.domain.Example;
import org.springframework.data.domain.ExampleMatcher;
import org.springframework.data.support.ExampleMatcherAccessor;

/** The filter for documents that are like an example. */
public final class ExampleFilter {
    private final ExampleMatcher matcher;
    private final ExampleMatcherAccessor options;
    private final Literals literals;
    private final List<BsonDocument> conditions = new ArrayList<>();

    private ExampleFilter(ModelAccess<?> access, ExampleMatcher matcher) {
        this.matcher = matcher;
        options = new ExampleMatcherAccessor(matcher);
        literals = new Literals(access);
    }

    public static BsonDocument of(ModelAccess<?> access, Example<?> example) {
        ExampleFilter filter = new ExampleFilter(access, example.getMatcher());
        Object probe = example.getProbe();
        filter.fields(access.base(), probe, "", "", 1);
        BsonDocument alike = example.getMatcher().isAnyMatching() && !filter.conditions.isEmpty()
                ? new BsonDocument("$or", new BsonArray(filter.conditions))
                : filter.conditions.stream().reduce(new BsonDocument(), ModelAccess::and);
        return ModelAccess.and(alike, filter.ofClass(access.base(), probe));
    }

    /** As in Spring Data, a match is of the example's class, or of one below it. */
    private BsonDocument ofClass(MappedPath base, Object probe) {
        String key = base.subtypeKey();
        Object own = key == null ? null : base.get(probe, key);
        if (key == null || own == null || options.isIgnoredPath(key) || SpringDataMongo.isUntyped(matcher)) {
            return new BsonDocument();
        }
        Stream<String> below = base.classes()
                .filter(subtype -> probe.getClass().isAssignableFrom(subtype.valueType()))
                .map(MappedPath::subtypeName)
                .filter(Objects::nonNull);
        return new BsonDocument(
                key,
                new BsonDocument(
                        "$in",
                        Bsons.map(
                                Stream.concat(Stream.of((String) own), below)
                                        .distinct()
                                        .toList(),
                                BsonString::new)));
    }

    /** {@code stored} and {@code named} are what goes before the stored and the Java names of the fields. */
    private void fields(MappedPath path, Object holder, String stored, String named, int level) {
        MappedPath owner = path.classOf(holder, level);
        for (String name : owner.fieldNames()) {
            if (!name.equals(owner.subtypeKey())) {
                value(
                        Objects.requireNonNull(owner.at(name)),
                        owner.get(holder, name),
                        stored + name,
                        named + owner.javaNameOf(name),
                        level);
            }
        }
    }

    private void value(MappedPath field, @Nullable Object held, String stored, String named, int level) {
        if (held == null || options.isIgnoredPath(named)) {
            return;
        }
        Object value = options.getValueTransformerForPath(named)
                .apply(Optional.of(held))
                .orElse(null);
        boolean entersObjects = options.getNullHandler() == ExampleMatcher.NullHandler.IGNORE;
        if (value == null) {
            return;
        }
        MappedPath entries = field.mapValue();
        if (field.isObject() && entersObjects) {
            fields(field, value, stored + ".", named + ".", level + 1);
        } else if (entries != null && entersObjects) {
            ((Map<?, ?>) value).forEach((key, entry) -> {
                if (!MappedPath.isPlainName(field.mapKey(key))) {
                    throw EntityPath.unknown(named + "." + key);
                }
                value(entries, entry, stored + "." + field.mapKey(key), named + "." + key, level + 1);
            });
        } else {
            BsonValue literal = field.valueType().isInstance(value) ? field.toBson(value) : literals.of(value);
            BsonValue pattern = literal instanceof BsonString text && !stored.equals(MappedPath.ID)
                    ? patternFor(text.getValue(), named)
                    : null;
            conditions.add(new BsonDocument(
                    stored,
                    pattern != null
                            ? pattern
                            : literal.isDocument() || literal.isRegularExpression()
                                    ? new BsonDocument("$eq", literal)
                                    : literal));
        }
    }

    private @Nullable BsonValue patternFor(String text, String path) {
        boolean ignoresCase = options.isIgnoreCaseForPath(path);
        String quoted = ModelAccess.quoted(text);
        String pattern = switch (options.getStringMatcherForPath(path)) {
            case DEFAULT, EXACT -> ignoresCase ? "^" + quoted + "\\z" : null;
            case STARTING -> "^" + quoted;
            case ENDING -> quoted + "\\z";
            case CONTAINING -> quoted;
            case REGEX -> text;
        };
        return pattern == null ? null : new BsonRegularExpression(pattern, ignoresCase ? "i" : "");
    }
}
