package dev.urva.spring.internal.query;

import static java.util.Objects.requireNonNull;

import dev.urva.mongo.Option;
import dev.urva.mongo.Options;
import dev.urva.mongo.internal.spi.ModelAccess;
import dev.urva.spring.internal.bridge.SpringDataMongo;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.bson.BsonDocument;
import org.bson.conversions.Bson;
import org.jspecify.annotations.Nullable;
import org.springframework.data.domain.Limit;
import org.springframework.data.repository.query.parser.PartTree;

/** Which documents a query method is about, from its name or its annotations. */
final class Criteria {
    private final ModelAccess<?> access;
    private final Signature signature;
    private final List<JsonTemplate> templates = new ArrayList<>();
    private final @Nullable DerivedFilter derived;
    private final @Nullable JsonTemplate filter;
    private final @Nullable JsonTemplate order;
    private final @Nullable JsonTemplate fields;
    private final @Nullable JsonTemplate collation;
    private final List<Option> options;
    private final Limit limit;

    /** The parsed name, unless the filter is given as JSON. */
    final @Nullable PartTree name;

    /** {@code json} is the filter; empty if the method's name gives it. */
    Criteria(ModelAccess<?> access, Method method, String json, MethodAnnotations annotations, Signature signature) {
        this.access = access;
        this.signature = signature;
        name = json.isEmpty() ? new PartTree(method.getName(), access.type()) : null;
        derived = name == null ? null : new DerivedFilter(access, name, signature.valueTypes());
        filter = optional(json);
        order = optional(annotations.query("sort"));
        fields = optional(annotations.query("fields"));
        String locale = annotations.collation();
        collation =
                optional(locale.isEmpty() || locale.strip().startsWith("{") ? locale : "{locale: '" + locale + "'}");
        options = annotations.options();
        // Spring Data reads no limit in the name of a delete, and would delete every match.
        limit = name == null
                ? Limit.unlimited()
                : method.getName().matches("(delete|remove)(First|Top)(\\d+.*)?By.*")
                        ? new PartTree(method.getName().replaceFirst("delete|remove", "find"), access.type())
                                .getResultLimit()
                        : name.getResultLimit();
        if (name != null) {
            new Search<>(access, new BsonDocument()).sortedBy(name.getSort());
        }
        Stream.ofNullable(filter).map(JsonTemplate::outline).forEach(access::requireKnownInFilter);
        Stream.of(order, fields)
                .filter(Objects::nonNull)
                .map(JsonTemplate::outline)
                .forEach(access::requireKnownInKeys);
    }

    private @Nullable JsonTemplate optional(String json) {
        return json.isEmpty() ? null : template(json, JsonTemplate.Role.FILTER);
    }

    JsonTemplate template(String json, JsonTemplate.Role role) {
        JsonTemplate template = new JsonTemplate(access, json, role, signature);
        templates.add(template);
        return template;
    }

    boolean loadsPart() {
        return fields != null;
    }

    /** A parameter that nothing reads is most likely a condition that was forgotten. */
    void requireAllUsed() {
        List<Class<?>> types = signature.valueTypes();
        IntStream.range(derived == null ? 0 : derived.arity(), types.size())
                .filter(position -> templates.stream().noneMatch(template -> template.uses(position)))
                .forEach(position -> {
                    throw new IllegalArgumentException("nothing uses its parameter ?" + position + ", of type "
                            + types.get(position).getSimpleName());
                });
    }

    Search<?> search(CallArguments call) {
        BsonDocument matching = derived != null
                ? derived.of(call.values())
                : requireNonNull(filter).bind(call);
        for (Object modifier : call.modifiers()) {
            Bson text = SpringDataMongo.textFilterOf(modifier);
            matching = text == null ? matching : ModelAccess.and(matching, text.toBsonDocument());
        }
        Search<?> search = new Search<>(access, matching);
        if (name != null) {
            search.sortedBy(name.getSort()).limitedTo(limit);
        }
        if (order != null) {
            search.sortedBy(access.storedKeys(order.bind(call)));
        }
        if (fields != null) {
            search.loading(access.storedKeys(fields.bind(call)));
        }
        if (call.accessor().getParameters().hasLimitParameter()) {
            search.limitedTo(call.accessor().getLimit());
        }
        return search.with(optionsFor(call)).sortedBy(call.accessor().getSort());
    }

    /** A collation among the arguments comes before that of an annotation. */
    List<Option> optionsFor(CallArguments call) {
        List<Option> all = new ArrayList<>(options);
        call.modifiers().stream()
                .map(SpringDataMongo::collationOf)
                .filter(Objects::nonNull)
                .findFirst()
                .or(() -> Optional.ofNullable(collation).map(json -> MethodAnnotations.collationOf(json.bind(call))))
                .ifPresent(chosen -> all.add(Options.collation(chosen)));
        return all;
    }
}
