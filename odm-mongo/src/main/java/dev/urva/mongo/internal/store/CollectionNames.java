package dev.urva.mongo.internal.store;

import java.util.Locale;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Derives a collection's name from a model's as Mongoose does, quirks included, so that the two can share data. */
public final class CollectionNames {
    private static final Set<String> SAME_IN_PLURAL = Set.of(
            "advice",
            "cooperation",
            "deer",
            "digestion",
            "energy",
            "equipment",
            "excretion",
            "expertise",
            "fish",
            "health",
            "information",
            "justice",
            "labour",
            "machinery",
            "media",
            "money",
            "moose",
            "paper",
            "pollution",
            "rain",
            "rice",
            "sewage",
            "sheep",
            "status");

    private CollectionNames() {}

    public static String of(String modelName) {
        String name = modelName.toLowerCase(Locale.ROOT);
        if (SAME_IN_PLURAL.contains(name)) {
            return name;
        }
        String irregular = irregular(name);
        if (irregular != null) {
            return irregular;
        }
        if (endsIn(name, "x", "ch", "sh", "ss", "bus", "status", "virus", "alias", "potato", "tomato", "buffalo")) {
            return name + "es";
        }
        if (endsIn(name, "sis", "axis", "testis")) {
            return swap(name, 2, "es");
        }
        if (endsIn(name, "tum", "ium")) {
            return swap(name, 2, "a");
        }
        if (endsIn(name, "lf", "rf")) {
            return swap(name, 1, "ves");
        }
        if (name.length() > 2 && name.endsWith("fe") && !name.endsWith("ffe")) {
            return swap(name, 2, "ves");
        }
        if (name.length() > 1
                && name.endsWith("y")
                && (name.endsWith("quy") || "aeiouy".indexOf(name.charAt(name.length() - 2)) < 0)) {
            return swap(name, 1, "ies");
        }
        char last = name.charAt(name.length() - 1);
        return last == 's' || last < 'a' || last > 'z' ? name : name + "s";
    }

    private static @Nullable String irregular(String name) {
        if (name.equals("ox")) {
            return "oxen";
        }
        if (name.equals("goose")) {
            return "geese";
        }
        if (name.endsWith("person")) {
            return swap(name, 4, "ople");
        }
        if (name.endsWith("child")) {
            return name + "ren";
        }
        if (name.endsWith("quiz")) {
            return name + "zes";
        }
        if (name.endsWith("man") && !name.endsWith("human")) {
            return swap(name, 2, "en");
        }
        if (endsIn(name, "mouse", "louse")) {
            return swap(name, 4, "ice");
        }
        return endsIn(name, "octopus", "cactus", "focus", "fungus", "nucleus") ? swap(name, 2, "i") : null;
    }

    private static boolean endsIn(String name, String... endings) {
        return Stream.of(endings).anyMatch(name::endsWith);
    }

    private static String swap(String name, int letters, String ending) {
        return name.substring(0, name.length() - letters) + ending;
    }
}
