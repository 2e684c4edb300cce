package dev.urva.internal.rule;

import static java.util.Objects.requireNonNull;

import dev.urva.document.Scope;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletionStage;
import java.util.function.BiFunction;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A check with its kind and message. Exactly one of {@code check} and {@code asyncCheck} is set.
 *
 * @param readsScope whether it reads other paths, so that an update to any path may break it
 * @param stage its place in a group sequence: it runs only if no rule of a lower stage has failed
 */
public record Rule(
        String kind,
        @Nullable Check check,
        @Nullable BiFunction<@Nullable Object, Scope, CompletionStage<Boolean>> asyncCheck,
        Wording wording,
        boolean seesAbsent,
        boolean readsScope,
        boolean isCustom,
        int stage) {
    public static final String CUSTOM_KIND = "user defined";

    private static final Wording CUSTOM = MessageTemplate.of("Validator failed for path `{PATH}` with value `{VALUE}`");

    /** The rule that input gives a value for a primitive, which cannot be absent. */
    public static final Rule PRIMITIVE = required(TypeRules.of("primitive"), null);

    /** Words the message of a failure. */
    public interface Wording {
        String word(String kind, String path, @Nullable Object value, boolean hidden);

        static Wording fixed(String message) {
            return (kind, path, value, hidden) -> message;
        }
    }

    public static Rule of(String kind, Check check, Wording wording) {
        return new Rule(kind, check, null, wording, false, false, false, 0);
    }

    public static Rule custom(Check check, boolean readsScope) {
        return new Rule(CUSTOM_KIND, check, null, CUSTOM, false, readsScope, true, 0);
    }

    public static Rule async(BiFunction<@Nullable Object, Scope, CompletionStage<Boolean>> check, boolean readsScope) {
        return new Rule(CUSTOM_KIND, null, check, CUSTOM, false, readsScope, true, 0);
    }

    public boolean isRequired() {
        return check instanceof Checks.Required;
    }

    public Rule withKind(String newKind) {
        return new Rule(newKind, check, asyncCheck, wording, seesAbsent, readsScope, isCustom, stage);
    }

    public Rule withWording(Wording newWording) {
        return new Rule(kind, check, asyncCheck, newWording, seesAbsent, readsScope, isCustom, stage);
    }

    /** Returns the rule, running on absent values too. */
    public Rule seeingAbsent() {
        return new Rule(kind, check, asyncCheck, wording, true, readsScope, isCustom, stage);
    }

    public Rule atStage(int newStage) {
        return new Rule(kind, check, asyncCheck, wording, seesAbsent, readsScope, isCustom, newStage);
    }

    /** Replaces the message, keeping placeholders such as {@code {MIN}} that the rule brought. */
    public Rule withTemplate(String template) {
        return withWording(
                MessageTemplate.of(template, wording instanceof MessageTemplate old ? old.constants : Map.of()));
    }

    /** Returns a rule on a whole object, which reports at a path in it. */
    public Rule reportedAt(String path) {
        Rejections failure = new Rejections(List.of(new Rejections.Rejection(List.of(path), wording)));
        Check onObject = (object, self) -> {
            if (!requireNonNull(check).test(object, self)) {
                throw failure;
            }
            return true;
        };
        return new Rule(kind, onObject, null, wording, false, false, true, stage);
    }

    /** Adds a rule to a list: {@code required} goes first and replaces an earlier one. */
    public static List<Rule> append(List<Rule> rules, Rule rule) {
        List<Rule> all = new ArrayList<>(rules);
        if (rule.isRequired()) {
            all.removeIf(Rule::isRequired);
        }
        all.add(rule.isRequired() ? 0 : all.size(), rule);
        return List.copyOf(all);
    }

    /** Returns the rules with one of them replaced. */
    public static List<Rule> replace(List<Rule> rules, Rule old, Rule changed) {
        return rules.stream().map(rule -> rule.equals(old) ? changed : rule).toList();
    }

    public static Rule required(TypeRules type, @Nullable Predicate<Scope> condition) {
        Check check = new Checks.Required(type, condition);
        Wording wording = MessageTemplate.of("Path `{PATH}` is required.");
        return new Rule("required", check, null, wording, true, condition != null, condition != null, 0);
    }

    public static Rule oneOf(Set<Object> values) {
        Wording wording = MessageTemplate.of("`{VALUE}` is not a valid enum value for path `{PATH}`.");
        return of("enum", new Checks.OneOf(values), wording);
    }
}
