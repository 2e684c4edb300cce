package shop;

import static dev.urva.chain.Chains.body;
import static dev.urva.mongo.Fields.field;

import dev.urva.chain.Request;
import dev.urva.error.ValidationException;
import dev.urva.mongo.Model;
import dev.urva.mongo.Odm;
import jakarta.validation.constraints.Min;
import jakarta.validation.constraints.NotBlank;
import java.util.Map;
import org.bson.types.ObjectId;

/** A small application that knows Urva only through its published jars. */
public final class Shop {
    record Order(ObjectId id, @NotBlank String phone, @Min(0) long totalCents) {}

    public static void main(String[] arguments) {
        try (Odm odm = Odm.connect(arguments[0])) {
            Model<Order> orders = odm.model(Order.class);
            Order order = Request.builder()
                    .body(Map.of("phone", " +447400123456 ", "totalCents", "500"))
                    .build()
                    .validate(body("phone").trim().isMobilePhone(), body("totalCents").isInt())
                    .into(orders::create);
            try {
                orders.updateOne(field(Order::id).eq(order.id()), field(Order::totalCents).set(-5L));
                throw new AssertionError("The update was not refused");
            } catch (ValidationException expected) {
                if (!expected.getMessage().endsWith("must be greater than or equal to 0")
                        || !orders.findById(order.id()).orElseThrow().equals(order)) {
                    throw new AssertionError(expected);
                }
            }
            System.out.println("The consumer works on Java " + Runtime.version() + " in " + Shop.class.getModule());
        }
    }
}
