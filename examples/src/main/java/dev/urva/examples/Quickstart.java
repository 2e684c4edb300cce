package dev.urva.examples;

import static com.mongodb.client.model.Filters.eq;
import static com.mongodb.client.model.Updates.inc;
import static dev.urva.hook.Event.SAVE;
import static dev.urva.mongo.Options.enforceSchema;
import static dev.urva.schema.Types.number;
import static dev.urva.schema.Types.string;

import dev.urva.document.Doc;
import dev.urva.error.UniqueViolationException;
import dev.urva.error.ValidationException;
import dev.urva.error.ValidationResult;
import dev.urva.mongo.Model;
import dev.urva.mongo.Odm;
import dev.urva.schema.Schema;
import java.util.Map;
import java.util.function.Consumer;

/** A tour in one screen. Run it with {@code mvn -q -Pquickstart}, and {@code -Durva.uri=mongodb://...} for your own server. */
public final class Quickstart {
    private Quickstart() {}

    public static void main(String[] arguments) {
        try (ExampleDatabase database = new ExampleDatabase()) {
            tour(database.odm(), System.out::println);
        }
    }

    static void tour(Odm odm, Consumer<String> out) {
        Schema breakfast = Schema.builder()
                .path("eggs", number().min(6, "Too few eggs").max(12))
                .path("bacon", number().required("Why no bacon?"))
                .path("table", string().unique())
                .pre(SAVE, meal -> out.accept("hook:           about to serve table " + meal.get("table")))
                .build();
        Model<Doc> meals = odm.model("Breakfast", breakfast);

        Doc meal = meals.create(Map.of("eggs", "8", "bacon", 2, "table", 7));
        out.accept("saved:          " + meal.toJson());

        try {
            meals.create(Map.of("eggs", 2));
        } catch (ValidationException e) {
            out.accept("refused save:   " + e.getMessage());
        }

        ValidationResult result =
                meals.newDocument(Map.of("eggs", "pie", "bacon", 1)).validateSync();
        out.accept("cast error:     " + result);

        try {
            meals.updateOne(eq("table", "7"), inc("eggs", 5), enforceSchema());
        } catch (ValidationException e) {
            out.accept("refused update: " + e.getMessage());
        }

        try {
            meals.create(Map.of("bacon", 1, "table", "7"));
        } catch (UniqueViolationException e) {
            out.accept("duplicate key:  " + e.getMessage());
        }
    }
}
