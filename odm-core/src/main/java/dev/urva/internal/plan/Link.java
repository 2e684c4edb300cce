package dev.urva.internal.plan;

import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.scalar.ScalarType;
import dev.urva.internal.text.Display;
import java.util.Collection;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/**
 * The type of a field that holds another model's object, of which only a reference is stored. A cast gives a stand-in, which loads
 * its target when that is first needed; a query puts the target itself in its place.
 */
public interface Link extends ScalarType {
    /** A stored document of a model. */
    record Address(Class<?> model, BsonValue id) {
        @Override
        public String toString() {
            return model.getSimpleName() + " with the id " + Display.of(Bsons.plain(id));
        }
    }

    /** A collection of references that is stored as other elements than it shows, such as one that loads its targets on first use. */
    interface Deferred {
        /** Returns the elements to store, or null if they are the ones that it shows. */
        @Nullable
        List<@Nullable Object> standIns();
    }

    /** One that shows only what a populate has chosen. */
    interface Chosen extends Deferred {}

    /** Returns the link in a node's single values, or null if they are none. */
    static @Nullable Link in(Node node) {
        return node.innermost() instanceof ScalarNode scalar && scalar.type() instanceof Link link ? link : null;
    }

    /** Whether a query leaves the target to be loaded on first use. */
    boolean isLazy();

    /** Returns what a lazy field of a collection type holds. The loader gives the collection with all of its targets. */
    Object deferred(Class<?> declared, Collection<?> standIns, Supplier<Object> loader);

    /** The classes of the models that it can refer to. */
    List<Class<?>> models();

    /** Throws if the value is no such reference. */
    Address addressOf(BsonValue stored);

    /** Tells stand-ins how to load a target; the function gives null for one that is gone. Throws if another ODM has told them. */
    void loadWith(Object odm, Function<Address, @Nullable Object> loader);
}
