package dev.urva.internal.rule;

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
    /** What input must keep for a primitive, whose type has no way to be absent. */
    public static final Rule PRIMITIVE = required(TypeRules.of("primitive"), null);

    /** What the engine must know about a rule. */
    public enum Trait {
        /** Runs on absent values too. */
        SEES_ABSENT,

        /** Runs a user's code. */
        CUSTOM
    }

    /** Words the message of a failure. */
    public interface Wording {
        String word(String kind, String path, @Nullable Object value, boolean hidden);
    }

    public static Rule of(String kind, Check check, Wording wording, Trait... traits) {
        Set<Trait> has = Set.of(traits);
        return new Rule(
                kind, check, null, wording, has.contains(Trait.SEES_ABSENT), false, has.contains(Trait.CUSTOM), 0);
    }

    public static Rule custom(Check check, boolean readsScope) {
        return new Rule(Wordings.CUSTOM_KIND, check, null, Wordings.CUSTOM, false, readsScope, true, 0);
    }

    public static Rule async(BiFunction<@Nullable Object, Scope, CompletionStage<Boolean>> check, boolean readsScope) {
        return new Rule(Wordings.CUSTOM_KIND, null, check, Wordings.CUSTOM, false, readsScope, true, 0);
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

    public Rule atStage(int newStage) {
        return new Rule(kind, check, asyncCheck, wording, seesAbsent, readsScope, isCustom, newStage);
    }

    /** Replaces the message, keeping placeholders such as {@code {MIN}} that the rule brought. */
    public Rule withTemplate(String template) {
        return withWording(
                Wordings.template(template, wording instanceof Wordings.Templated old ? old.parameters() : Map.of()));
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
        Wording wording = Wordings.template("Path `{PATH}` is required.", Map.of());
        return new Rule("required", check, null, wording, true, condition != null, condition != null, 0);
    }

    public static Rule oneOf(Set<Object> values) {
        Wording wording = Wordings.template("`{VALUE}` is not a valid enum value for path `{PATH}`.", Map.of());
        return of("enum", new Checks.OneOf(values), wording);
    }
}
