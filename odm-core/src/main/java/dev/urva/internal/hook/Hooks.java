package dev.urva.internal.hook;

import static java.util.Objects.requireNonNull;

import dev.urva.hook.Event;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A schema's middleware, in the order in which it was added. Immutable. */
public record Hooks(List<Hook> all) {
    public static final Hooks NONE = new Hooks(List.of());

    /** Where a hook runs in its event. */
    public enum When {
        PRE,
        POST,
        ERROR
    }

    /** Its body returns the context to go on with, which is how a pre hook changes a record. */
    public record Hook(Event<?> event, When when, BiFunction<Object, @Nullable RuntimeException, Object> body) {}

    public <C> Hooks withChange(Event<?> event, UnaryOperator<C> hook) {
        String demand = "A pre hook must return the value to go on with";
        return this.<C>adding(event, When.PRE, (context, error) -> requireNonNull(hook.apply(context), demand));
    }

    public <C> Hooks with(Event<?> event, When when, BiConsumer<C, RuntimeException> hook) {
        return this.<C>adding(event, when, (context, error) -> {
            hook.accept(context, error);
            return context;
        });
    }

    public <C> Hooks with(Event<?> event, When when, Consumer<C> hook) {
        return this.<C>with(event, when, (context, error) -> hook.accept(context));
    }

    @SuppressWarnings("unchecked") // The event says what its hooks receive.
    private <C> Hooks adding(Event<?> event, When when, BiFunction<C, RuntimeException, Object> body) {
        Hook hook = new Hook(event, when, (context, error) -> body.apply((C) context, error));
        return followedBy(new Hooks(List.of(hook)));
    }

    public Hooks followedBy(Hooks later) {
        return new Hooks(Stream.concat(all.stream(), later.all.stream()).toList());
    }

    public boolean isEmpty() {
        return all.isEmpty();
    }

    public boolean has(Event<?> event) {
        return !all.isEmpty() && all.stream().anyMatch(hook -> hook.event == event);
    }

    public boolean hasPost(Event<?> event) {
        return has(event) && all.stream().anyMatch(hook -> hook.event == event && hook.when == When.POST);
    }

    public Object pre(Event<?> event, Object context) {
        return run(event, When.PRE, context);
    }

    public void post(Event<?> event, Object context) {
        run(event, When.POST, context);
    }

    private Object run(Event<?> event, When when, Object context) {
        Object current = context;
        for (Hook hook : all) {
            if (hook.event == event && hook.when == when) {
                current = hook.body.apply(current, null);
            }
        }
        return current;
    }

    /** Runs the error hooks, and returns what to throw: a hook that throws replaces the error. */
    public RuntimeException failed(Event<?> event, Object context, RuntimeException error) {
        RuntimeException current = error;
        for (Hook hook : all) {
            try {
                if (hook.event == event && hook.when == When.ERROR) {
                    requireNonNull(hook.body.apply(context, current));
                }
            } catch (RuntimeException replacement) {
                current = replacement;
            }
        }
        return current;
    }
}
