package dev.urva.internal.jakarta;

import jakarta.validation.GroupSequence;
import jakarta.validation.groups.Default;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Which constraints hold, and in what order.
 *
 * @param choices lists of groups; a constraint holds if it is in some group of each
 */
public record Groups(Set<List<Class<?>>> choices) {
    static final int LEFT_OUT = -1;

    /** Room for the sequence that a class may put in place of the default group. */
    private static final int STAGES_PER_STEP = 1000;

    /** No group at all means the default one. */
    public static Groups of(List<List<Class<?>>> choices) {
        for (Class<?> group : choices.stream().flatMap(List::stream).toList()) {
            if (!group.isInterface() || group.getMethods().length > 0) {
                throw new IllegalArgumentException(
                        group.getName() + " is no validation group; use an interface with no methods");
            }
        }
        return new Groups(choices.stream()
                .map(groups -> groups.isEmpty() ? List.<Class<?>>of(Default.class) : groups)
                .collect(Collectors.toUnmodifiableSet()));
    }

    /** Returns the stage of a constraint in a class, or {@link #LEFT_OUT}. */
    int stageOf(List<Class<?>> declared, Class<?> host) {
        List<Class<?>> own = declared.isEmpty() ? List.of(Default.class) : declared;
        int[] stages = choices.stream()
                .mapToInt(groups -> groups.stream()
                        .mapToInt(group -> stageIn(group, own, host))
                        .filter(stage -> stage != LEFT_OUT)
                        .min()
                        .orElse(LEFT_OUT))
                .sorted()
                .toArray();
        return stages[0] == LEFT_OUT ? LEFT_OUT : stages[stages.length - 1];
    }

    private static int stageIn(Class<?> asked, List<Class<?>> own, Class<?> host) {
        int stage = 0;
        for (Class<?> step : stepsOf(asked, new HashSet<>())) {
            if (own.stream().anyMatch(group -> group != Default.class && group.isAssignableFrom(step))) {
                return stage;
            }
            List<Class<?>> defaults = Default.class.isAssignableFrom(step) ? defaultSequenceOf(host) : List.of();
            for (int i = 0; i < defaults.size(); i++) {
                Class<?> each = defaults.get(i);
                if (own.stream().anyMatch(group -> group.isAssignableFrom(each))) {
                    return stage + i;
                }
            }
            stage += STAGES_PER_STEP;
        }
        return LEFT_OUT;
    }

    /** A sequence on a class takes the place of the default group, in which the class itself stands for that group. */
    private static List<Class<?>> defaultSequenceOf(Class<?> host) {
        for (Class<?> type = host; type != null && !type.isInterface(); type = type.getSuperclass()) {
            GroupSequence sequence = type.getAnnotation(GroupSequence.class);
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
