package dev.urva.spring.internal.query;

import dev.urva.internal.scalar.Bsons;
import dev.urva.mongo.internal.spi.ModelAccess;
import java.util.ArrayList;
import java.util.List;
import org.bson.BsonDocument;
import org.jspecify.annotations.Nullable;
import org.springframework.data.repository.query.parser.Part;
import org.springframework.data.repository.query.parser.PartTree;

/** The filter that a method's name spells. */
final class DerivedFilter {
    private record Clause(KeywordCondition keyword, int from, int to) {}

    private final List<List<Clause>> alternatives = new ArrayList<>();
    private int arity;

    /** Throws if the name does not fit the entity or the parameters. */
    DerivedFilter(ModelAccess<?> access, PartTree tree, List<Class<?>> parameters) {
        for (PartTree.OrPart alternative : tree) {
            List<Clause> clauses = new ArrayList<>();
            for (Part part : alternative) {
                KeywordCondition keyword = new KeywordCondition(
                        new Literals(access),
                        part,
                        EntityPath.of(access.root(), part.getProperty().toDotPath()));
                int from = arity;
                arity += keyword.arity(parameters.subList(from, parameters.size()));
                clauses.add(new Clause(keyword, from, arity));
            }
            alternatives.add(clauses);
        }
    }

    /** How many of the parameters it takes. */
    int arity() {
        return arity;
    }

    BsonDocument of(List<@Nullable Object> arguments) {
        return alternatives.isEmpty()
                ? new BsonDocument()
                : alternatives.size() == 1
                        ? allOf(alternatives.get(0), arguments)
                        : new BsonDocument("$or", Bsons.map(alternatives, clauses -> allOf(clauses, arguments)));
    }

    private static BsonDocument allOf(List<Clause> clauses, List<@Nullable Object> arguments) {
        BsonDocument filter = new BsonDocument();
        for (Clause clause : clauses) {
            filter = ModelAccess.and(
                    filter,
                    new BsonDocument(
                            clause.keyword().path().stored(),
                            clause.keyword().condition(arguments.subList(clause.from(), clause.to()))));
        }
        return filter;
    }
}
