package dev.urva.spring.internal.repository;

import dev.urva.mongo.Model;
import dev.urva.mongo.Odm;
import dev.urva.mongo.internal.spi.ModelAccess;
import dev.urva.spring.internal.error.SetupException;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.core.ResolvableType;

/** Finds the model of a class for an application's beans. */
public record Models(ListableBeanFactory beans) {
    /** A bean of the application's own comes first. */
    public <T> Model<T> of(Class<T> type) {
        ObjectProvider<Model<T>> declared =
                beans.getBeanProvider(ResolvableType.forClassWithGenerics(Model.class, type));
        Model<T> own = declared.getIfAvailable();
        return own != null && new ModelAccess<>(own).type() == type ? own : derived(beans.getBean(Odm.class), type);
    }

    public static <T> Model<T> derived(Odm odm, Class<T> type) {
        try {
            return odm.model(type);
        } catch (IllegalArgumentException e) {
            throw new SetupException(type.getName() + " cannot be mapped", e);
        }
    }

    public static String collectionOf(Model<?> model) {
        return model.collection().getNamespace().getCollectionName();
    }
}
