package dev.urva.internal.jakarta;

import jakarta.validation.GroupSequence;
import jakarta.validation.groups.ConvertGroup;
import jakarta.validation.groups.Default;
import java.lang.annotation.Annotation;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Which constraints hold, and in what order.
 *
 * @param choices the stage of each group, inherited ones included; a constraint holds if it is in some group of each choice
 */
public record Groups(Set<Map<Class<?>, Integer>> choices) {
    public static final int LEFT_OUT = -1;

    /** Room for the sequence that a class may put in place of the default group. */
    private static final int STAGES_PER_STEP = 1000;

    /** No group at all means the default one. */
    public static Groups of(List<List<Class<?>>> choices) {
        Set<Map<Class<?>, Integer>> all = new HashSet<>();
        for (List<Class<?>> groups : choices) {
            Map<Class<?>, Integer> stages = new HashMap<>();
            (groups.isEmpty() ? List.of(Default.class) : groups)
                    .forEach(group -> add(group, 0, STAGES_PER_STEP, stages));
            all.add(stages);
        }
        return new Groups(all);
    }

    private static void add(Class<?> group, int first, int distance, Map<Class<?>, Integer> stages) {
        if (!group.isInterface()) {
            throw new IllegalArgumentException(group.getName() + " is no validation group; use an interface");
        }
        List<Class<?>> steps = stepsOf(group, new HashSet<>());
        for (int i = 0; i < steps.size(); i++) {
            int stage = first + i * distance;
            withInherited(steps.get(i)).forEach(each -> stages.merge(each, stage, Math::min));
        }
    }

    private static Stream<Class<?>> withInherited(Class<?> group) {
        return Stream.concat(Stream.of(group), Stream.of(group.getInterfaces()).flatMap(Groups::withInherited));
    }

    /** Returns the groups of the objects in a value that has these annotations. */
    public Groups converted(Collection<Annotation> annotations) {
        Map<Class<?>, Class<?>> conversions = new HashMap<>();
        Constraints.unpacked(annotations).forEach(annotation -> {
            if (annotation instanceof ConvertGroup each
                    && (conversions.computeIfAbsent(each.from(), unused -> each.to()) != each.to()
                            || each.from().isAnnotationPresent(GroupSequence.class))) {
                throw new IllegalArgumentException("@ConvertGroup converts "
                        + each.from().getSimpleName() + ", which is a sequence or is converted already");
            }
        });
        Set<Map<Class<?>, Integer>> all = new HashSet<>();
        for (Map<Class<?>, Integer> before : choices) {
            Map<Class<?>, Integer> stages = new HashMap<>();
            before.forEach((group, stage) -> {
                if (conversions.containsKey(group)) {
                    add(conversions.get(group), stage, 1, stages);
                } else {
                    stages.merge(group, stage, Math::min);
                }
            });
            all.add(stages);
        }
        return new Groups(all);
    }

    public IntStream stages() {
        return choices.stream().flatMap(each -> each.values().stream()).mapToInt(Integer::intValue);
    }

    /** Returns the groups that all choices share. */
    public Set<Class<?>> shared() {
        return choices.iterator().next().keySet().stream()
                .filter(group -> choices.stream().allMatch(each -> each.containsKey(group)))
                .collect(Collectors.toSet());
    }

    /** Returns the stage of a constraint that is written in a class or one of its supertypes, or {@link #LEFT_OUT}. */
    int stageOf(Collection<Class<?>> declared, Class<?> host, Class<?> declaring) {
        Set<Class<?>> own = new HashSet<>(declared.isEmpty() ? List.of(Default.class) : declared);
        // An interface is also the group of its own default constraints.
        if (own.contains(Default.class) && declaring.isInterface()) {
            own.add(declaring);
        }
        List<Class<?>> defaults = defaultSequenceOf(host, declaring);
        int place = IntStream.range(0, defaults.size())
                .filter(i -> own.stream().anyMatch(group -> group.isAssignableFrom(defaults.get(i))))
                .findFirst()
                .orElse(LEFT_OUT);
        Function<Map.Entry<Class<?>, Integer>, Integer> stageIn = asked -> asked.getKey() == Default.class
                ? (place == LEFT_OUT ? LEFT_OUT : asked.getValue() + place)
                : (own.contains(asked.getKey()) ? asked.getValue() : LEFT_OUT);
        int[] stages = choices.stream()
                .mapToInt(groups -> groups.entrySet().stream()
                        .mapToInt(stageIn::apply)
                        .filter(stage -> stage != LEFT_OUT)
                        .min()
                        .orElse(LEFT_OUT))
                .sorted()
                .toArray();
        return stages[0] == LEFT_OUT ? LEFT_OUT : stages[stages.length - 1];
    }

    /**
     * A sequence on a class takes the place of the default group, in which the class itself stands for that group. It does so for
     * what the class declares or inherits, but not for what a subclass adds.
     */
    private static List<Class<?>> defaultSequenceOf(Class<?> host, Class<?> declaring) {
        for (Class<?> type = host; type != null && declaring.isAssignableFrom(type); type = type.getSuperclass()) {
            GroupSequence sequence = type.isInterface() ? null : type.getAnnotation(GroupSequence.class);
            if (sequence == null) {
                continue;
            }
            if (!List.of(sequence.value()).contains(type)) {
                throw new IllegalArgumentException("the @GroupSequence of " + type.getSimpleName()
                        + " must list the class itself, which stands for its default constraints");
            }
            return Stream.of(sequence.value())
                    .flatMap(step -> step.isInterface()
                            ? stepsOf(step, new HashSet<>()).stream()
                            : Stream.<Class<?>>of(Default.class))
                    .toList();
        }
        return List.of(Default.class);
    }

    private static List<Class<?>> stepsOf(Class<?> group, Set<Class<?>> open) {
        GroupSequence sequence = group.getAnnotation(GroupSequence.class);
        if (sequence == null) {
            return List.of(group);
        }
        if (!open.add(group)) {
            throw new IllegalArgumentException("the group sequence " + group.getSimpleName() + " contains itself");
        }
        List<Class<?>> steps = Stream.of(sequence.value())
                .flatMap(step -> stepsOf(step, open).stream())
                .toList();
        open.remove(group);
        return steps;
    }
}
