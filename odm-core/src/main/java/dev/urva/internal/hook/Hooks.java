package dev.urva.internal.hook;

import static java.util.Objects.requireNonNull;

import dev.urva.hook.Event;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A schema's middleware, by event. Immutable. */
public final class Hooks {
    public static final Hooks NONE = new Hooks(List.of());

    private enum When {
        PRE,
        POST,
        ERROR
    }

    /** A pre hook returns the context to go on with, which is how a record is changed. */
    private record Hook(Event<?> event, When when, BiFunction<Object, @Nullable RuntimeException, Object> body) {}

    private final List<Hook> all;
    private final Map<Event<?>, List<Hook>> byEvent;

    private Hooks(List<Hook> all) {
        this.all = all;
        this.byEvent = all.stream().collect(Collectors.groupingBy(Hook::event));
    }

    public <C> Hooks withChange(Event<?> event, UnaryOperator<C> hook) {
        String demand = "A pre hook must return the value to go on with";
        return this.<C>with(event, When.PRE, (context, error) -> requireNonNull(hook.apply(context), demand));
    }

    public <C> Hooks withPre(Event<?> event, Consumer<C> hook) {
        return this.<C>watching(event, When.PRE, (context, error) -> hook.accept(context));
    }

    public <C> Hooks withPost(Event<?> event, Consumer<C> hook) {
        return this.<C>watching(event, When.POST, (context, error) -> hook.accept(context));
    }

    public <C> Hooks withError(Event<?> event, BiConsumer<C, RuntimeException> hook) {
        return watching(event, When.ERROR, hook);
    }

    private <C> Hooks watching(Event<?> event, When when, BiConsumer<C, RuntimeException> hook) {
        return this.<C>with(event, when, (context, error) -> {
            hook.accept(context, error);
            return context;
        });
    }

    @SuppressWarnings("unchecked") // The event says what its hooks receive.
    private <C> Hooks with(Event<?> event, When when, BiFunction<C, RuntimeException, Object> body) {
        return followedBy(new Hooks(
                List.of(new Hook(event, when, (context, error) -> body.apply((C) context, error)))));
    }

    public Hooks followedBy(Hooks later) {
        return new Hooks(Stream.concat(all.stream(), later.all.stream()).toList());
    }

    public boolean isEmpty() {
        return all.isEmpty();
    }

    public boolean has(Event<?> event) {
        return byEvent.containsKey(event);
    }

    public boolean hasPost(Event<?> event) {
        return has(event) && all.stream().anyMatch(hook -> hook.event() == event && hook.when() == When.POST);
    }

    public Object pre(Event<?> event, Object context) {
        return run(event, When.PRE, context);
    }

    public void post(Event<?> event, Object context) {
        run(event, When.POST, context);
    }

    private Object run(Event<?> event, When when, Object context) {
        Object current = context;
        for (Hook hook : byEvent.getOrDefault(event, List.of())) {
            if (hook.when() == when) {
                current = hook.body().apply(current, null);
            }
        }
        return current;
    }

    /** Runs the error hooks, and returns what to throw: a hook that throws replaces the error. */
    public RuntimeException failed(Event<?> event, Object context, RuntimeException error) {
        RuntimeException current = error;
        for (Hook hook : byEvent.getOrDefault(event, List.of())) {
            try {
                if (hook.when() == When.ERROR) {
                    requireNonNull(hook.body().apply(context, current));
                }
            } catch (RuntimeException replacement) {
                current = replacement;
            }
        }
        return current;
    }
}
