package dev.urva.benchmarks;

import static com.mongodb.client.model.Updates.combine;
import static com.mongodb.client.model.Updates.set;

import dev.urva.internal.lifecycle.Stamper;
import dev.urva.internal.plan.Plan;
import dev.urva.mongo.internal.check.UpdateValidators;
import dev.urva.mongo.internal.update.UpdateCaster;
import dev.urva.mongo.internal.write.Operation;
import dev.urva.schema.ClassSchema;
import java.time.Instant;
import java.util.List;
import org.bson.BsonDocument;
import org.bson.conversions.Bson;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** Casting and validating a three-field update. Rendering it, which the bare driver does too, is left out. */
@State(Scope.Thread)
public class UpdateBenchmark {
    private final Plan records =
            ((Plan.Source) ClassSchema.builder(Order.class).build().schema()).plan();
    private final Plan documents = ((Plan.Source) Order.schema()).plan();
    private final BsonDocument filter = new BsonDocument();
    private final List<BsonDocument> updates = Order.samples().stream()
            .map(order -> updateOf(order).toBsonDocument())
            .toList();
    private int next;

    static Bson updateOf(Order order) {
        return combine(
                set("status", order.status().name()),
                set("totalCents", order.totalCents()),
                set("address.zip", order.address().zip()));
    }

    @Setup
    public void setUp() {
        Peers.requireAgreement(updates.subList(0, 2), List.of(urvaRecord(), urvaDoc()));
    }

    @Benchmark
    public BsonDocument urvaRecord() {
        return check(records);
    }

    @Benchmark
    public BsonDocument urvaDoc() {
        return check(documents);
    }

    private BsonDocument check(Plan plan) {
        Operation.Update update = new UpdateCaster(
                        plan, filter, List.of(), false, new Stamper(Instant::now, Stamper.Mode.ALL))
                .cast(updates.get(next++ & (Order.VARIETY - 1)));
        new UpdateValidators(plan, filter, update).validate();
        return update.body();
    }
}
