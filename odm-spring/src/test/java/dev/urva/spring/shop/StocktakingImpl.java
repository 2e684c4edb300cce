package dev.urva.spring.shop;

import com.mongodb.client.model.Filters;
import com.mongodb.client.model.Updates;
import dev.urva.mongo.Model;

record StocktakingImpl(Model<Product> products) implements Stocktaking {
    @Override
    public void sell(String id, int units) {
        products.updateOne(Filters.eq(id), Updates.inc("unitsLeft", -units));
    }
}
