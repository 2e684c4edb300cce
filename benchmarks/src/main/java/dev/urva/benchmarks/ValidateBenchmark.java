package dev.urva.benchmarks;

import dev.urva.document.Doc;
import dev.urva.error.FieldError;
import dev.urva.schema.ClassSchema;
import dev.urva.schema.Schema;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** Validation of an order that is valid, and of one with two faults. Each returns the number of errors, with their messages made. */
@State(Scope.Thread)
@SuppressWarnings("NullAway.Init")
public class ValidateBenchmark {
    @Param({"0", "2"})
    public int faults;

    private final ClassSchema<Order> schema = ClassSchema.builder(Order.class).build();
    private final am.ik.yavi.core.Validator<Order> yavi = Peers.yavi();
    private Order[] orders;
    private Doc[] docs;
    private int next;

    @Setup
    public void setUp() {
        Schema documents = Order.schema();
        orders = Order.samples().stream()
                .map(order -> faults == 0 ? order : order.withTwoFaults())
                .toArray(Order[]::new);
        docs = Stream.of(orders)
                .map(order -> documents.newDocument(order.toInput()))
                .toArray(Doc[]::new);
        Peers.requireAgreement(
                Collections.nCopies(4, faults),
                List.of(urvaRecord().size(), urvaDoc().size(), hibernate().size(), yavi().size()));
    }

    private int next() {
        return next++ & (Order.VARIETY - 1);
    }

    @Benchmark
    public Map<String, FieldError> urvaRecord() {
        return schema.validateSync(orders[next()]).errors();
    }

    @Benchmark
    public Map<String, FieldError> urvaDoc() {
        return docs[next()].validateSync().errors();
    }

    @Benchmark
    public Set<?> hibernate() {
        return Peers.HIBERNATE.validate(orders[next()]);
    }

    @Benchmark
    public List<String> yavi() {
        return yavi.validate(orders[next()]).stream()
                .map(violation -> violation.message())
                .toList();
    }
}
