package dev.urva.benchmarks;

import com.mongodb.MongoClientSettings;
import dev.urva.document.Doc;
import dev.urva.internal.codec.PlanCodec;
import dev.urva.internal.plan.Plan;
import dev.urva.schema.ClassSchema;
import dev.urva.schema.Schema;
import java.nio.ByteBuffer;
import java.util.List;
import org.bson.BsonBinaryReader;
import org.bson.BsonBinaryWriter;
import org.bson.BsonWriter;
import org.bson.RawBsonDocument;
import org.bson.codecs.Codec;
import org.bson.codecs.DecoderContext;
import org.bson.codecs.EncoderContext;
import org.bson.io.BasicOutputBuffer;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** One order to BSON bytes, and back. */
@State(Scope.Thread)
@SuppressWarnings("NullAway.Init")
public class CodecBenchmark {
    private static final EncoderContext ENCODING = EncoderContext.builder().build();
    private static final DecoderContext DECODING = DecoderContext.builder().build();

    @Param({"hand", "driver", "spring", "urvaRecord", "urvaDoc"})
    public String contender;

    private final BasicOutputBuffer buffer = new BasicOutputBuffer(2048);
    private Coding<?> coding;
    private int next;

    private record Coding<T>(Codec<T> codec, List<T> values, List<ByteBuffer> bytes) {
        static <T> Coding<T> of(Codec<T> codec) {
            List<RawBsonDocument> stored = Order.samples().stream()
                    .map(order -> HandCodec.toRaw(new HandCodec(), order))
                    .toList();
            List<T> values = stored.stream().map(raw -> raw.decode(codec)).toList();
            Peers.requireAgreement(
                    stored,
                    values.stream().map(value -> HandCodec.toRaw(codec, value)).toList());
            return new Coding<>(
                    codec,
                    values,
                    stored.stream().map(raw -> raw.getByteBuffer().asNIO()).toList());
        }

        void encode(int index, BsonWriter writer) {
            codec.encode(writer, values.get(index), ENCODING);
        }
    }

    @Setup
    public void setUp() {
        coding = switch (contender) {
            case "hand" -> Coding.of(new HandCodec());
            case "driver" ->
                Coding.of(MongoClientSettings.getDefaultCodecRegistry().get(Order.class));
            case "spring" -> Coding.of(Peers.springCodec());
            case "urvaRecord" ->
                Coding.of(codecOf(ClassSchema.builder(Order.class).build().schema(), Order.class));
            default -> Coding.of(codecOf(Order.schema(), Doc.class));
        };
    }

    /** This is what {@code model.codec()} returns, made here with no server. */
    private static <T> Codec<T> codecOf(Schema schema, Class<T> type) {
        return new PlanCodec<>(((Plan.Source) schema).plan(), type, "orders");
    }

    @Benchmark
    public int encode() {
        buffer.truncateToPosition(0);
        coding.encode(next++ & (Order.VARIETY - 1), new BsonBinaryWriter(buffer));
        return buffer.getSize();
    }

    @Benchmark
    public Object decode() {
        return coding.codec()
                .decode(
                        new BsonBinaryReader(
                                coding.bytes().get(next++ & (Order.VARIETY - 1)).duplicate()),
                        DECODING);
    }
}
