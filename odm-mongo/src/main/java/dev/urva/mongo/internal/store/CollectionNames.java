package dev.urva.mongo.internal.store;

import java.util.List;
import java.util.Locale;
import java.util.Set;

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

    /** A name with one of some endings loses some letters, and gets others. */
    private record Plural(int dropped, String added, List<String> endings) {}

    /** The first that fits counts. A caret stands for the start of the name. */
    private static final List<Plural> PLURALS = List.of(
            new Plural(0, "en", List.of("^ox")),
            new Plural(4, "eese", List.of("^goose")),
            new Plural(4, "ople", List.of("person")),
            new Plural(0, "ren", List.of("child")),
            new Plural(0, "zes", List.of("quiz")),
            new Plural(1, "ies", List.of("quy")),
            new Plural(0, "s", List.of("human", "ffe", "^fe", "^y", "ay", "ey", "iy", "oy", "uy", "yy")),
            new Plural(2, "en", List.of("man")),
            new Plural(4, "ice", List.of("mouse", "louse")),
            new Plural(2, "i", List.of("octopus", "cactus", "focus", "fungus", "nucleus")),
            new Plural(
                    0,
                    "es",
                    List.of("x", "ch", "sh", "ss", "bus", "status", "virus", "alias", "potato", "tomato", "buffalo")),
            new Plural(2, "es", List.of("sis", "axis", "testis")),
            new Plural(2, "a", List.of("tum", "ium")),
            new Plural(1, "ves", List.of("lf", "rf")),
            new Plural(2, "ves", List.of("fe")),
            new Plural(1, "ies", List.of("y")));

    private CollectionNames() {}

    public static String of(String modelName) {
        String name = modelName.toLowerCase(Locale.ROOT);
        if (SAME_IN_PLURAL.contains(name)) {
            return name;
        }
        for (Plural plural : PLURALS) {
            if (plural.endings().stream().anyMatch(("^" + name)::endsWith)) {
                return name.substring(0, name.length() - plural.dropped()) + plural.added();
            }
        }
        char last = name.charAt(name.length() - 1);
        return last == 's' || last < 'a' || last > 'z' ? name : name + "s";
    }
}
