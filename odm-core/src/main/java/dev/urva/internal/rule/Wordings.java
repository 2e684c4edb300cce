package dev.urva.internal.rule;

import dev.urva.internal.text.Display;
import dev.urva.internal.text.Template;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Messages made from templates. */
public final class Wordings {
    public static final String CUSTOM_KIND = "user defined";
    public static final Rule.Wording CUSTOM =
            template("Validator failed for path `{PATH}` with value `{VALUE}`", Map.of());
    public static final Rule.Wording CAST = cast("Cast to {KIND} failed for value {VALUE} at path \"{PATH}\"");

    private static final int EXCERPT_LENGTH = 30;

    private Wordings() {}

    record Templated(Template template, Map<String, String> parameters, boolean quotesValue) implements Rule.Wording {
        @Override
        public String word(String kind, String path, @Nullable Object value, boolean hidden) {
            return template.fill(name -> switch (name) {
                case "PATH" -> Display.of(path, 300);
                case "KIND" -> kind;
                case "VALUE" ->
                    hidden ? Display.REDACTED : quotesValue ? '"' + Display.of(value) + '"' : Display.of(value);
                case "EXCERPT" -> hidden ? Display.REDACTED : Display.of(value, EXCERPT_LENGTH);
                case "LENGTH" -> hidden ? Display.REDACTED : value == null ? "0" : String.valueOf(Checks.sizeOf(value));
                default -> null;
            });
        }
    }

    public static Rule.Wording template(String template, Map<String, String> parameters) {
        return new Templated(new Template(template, parameters), parameters, false);
    }

    /** In a cast message, {@code {VALUE}} brings its own quotes. */
    public static Rule.Wording cast(String template) {
        return new Templated(new Template(template, Map.of()), Map.of(), true);
    }

    public static Rule.Wording fixed(String message) {
        return (kind, path, value, hidden) -> message;
    }
}
