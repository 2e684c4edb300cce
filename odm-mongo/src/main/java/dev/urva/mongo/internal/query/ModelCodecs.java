package dev.urva.mongo.internal.query;

import static java.util.Objects.requireNonNull;

import com.mongodb.MongoClientSettings;
import dev.urva.document.Doc;
import dev.urva.document.Ref;
import dev.urva.internal.codec.Decoder;
import dev.urva.internal.codec.Encoder;
import dev.urva.internal.codec.Reading;
import dev.urva.internal.plan.Declaration;
import dev.urva.internal.plan.Limits;
import dev.urva.internal.plan.Miscast;
import dev.urva.internal.plan.MixedNode;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.Nodes;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.plan.ScalarNode;
import dev.urva.internal.scalar.Basic;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.scalar.Converted;
import dev.urva.internal.scalar.JavaScalars;
import dev.urva.internal.scalar.ScalarType;
import java.lang.reflect.Type;
import java.util.List;
import java.util.stream.Stream;
import org.bson.BsonDocument;
import org.bson.BsonReader;
import org.bson.BsonSerializationException;
import org.bson.BsonValue;
import org.bson.BsonWriter;
import org.bson.Document;
import org.bson.UuidRepresentation;
import org.bson.codecs.Codec;
import org.bson.codecs.DecoderContext;
import org.bson.codecs.EncoderContext;
import org.bson.codecs.configuration.CodecProvider;
import org.bson.codecs.configuration.CodecRegistries;
import org.bson.codecs.configuration.CodecRegistry;
import org.bson.conversions.Bson;
import org.jspecify.annotations.Nullable;

/** The registry that a model renders {@link Bson} with: values get the schema's stored form, and typed fields find the plan. */
public final class ModelCodecs implements CodecRegistry {
    private final Plan plan;
    private final CodecRegistry delegate;

    public ModelCodecs(Plan plan, CodecRegistry fallback) {
        this.plan = plan;
        CodecProvider own = new CodecProvider() {
            @Override
            public <T> @Nullable Codec<T> get(Class<T> type, CodecRegistry registry) {
                return codecFor(type);
            }
        };
        this.delegate = CodecRegistries.fromProviders(own, fallback, MongoClientSettings.getDefaultCodecRegistry());
    }

    public Plan plan() {
        return plan;
    }

    /** Renders a filter, update or other clause. The result may be the caller's own object, and must not be changed. */
    public BsonDocument render(Bson clause) {
        try {
            return requireNonNull(
                            clause, "A filter, update or sort must not be null; Filters.empty() matches everything")
                    .toBsonDocument(BsonDocument.class, this);
        } catch (BsonSerializationException e) {
            if (String.valueOf(e.getMessage()).contains("depth")) {
                Limits.checkDepth(Integer.MAX_VALUE);
            }
            throw e;
        }
    }

    public BsonValue renderValue(@Nullable Object value) {
        return requireNonNull(render(new Document("v", value)).get("v"));
    }

    /** Returns the codec of one of the driver's own document classes. */
    public <T> Codec<T> documents(Class<T> type) {
        return CodecRegistries.withUuidRepresentation(
                        MongoClientSettings.getDefaultCodecRegistry(), UuidRepresentation.STANDARD)
                .get(type);
    }

    /** Returns codecs for the converters and codecs that the user gave the model's class. */
    public List<Codec<?>> userCodecs() {
        return Nodes.reachable(plan.root()).stream()
                .<Codec<?>>flatMap(node ->
                        isUserScalar(node) ? Stream.of(new NodeCodec<>(node.valueType(), node)) : Stream.empty())
                .toList();
    }

    private static boolean isUserScalar(Node node) {
        return node instanceof ScalarNode scalar
                && !node.valueType().isEnum()
                && node.valueType() != Ref.class
                && (scalar.type() instanceof Converted || scalar.type().stored() == null)
                && !scalar.type().equals(JavaScalars.of(node.valueType()));
    }

    private <T> @Nullable Codec<T> codecFor(Class<T> type) {
        if (Doc.class.isAssignableFrom(type)) {
            return new NodeCodec<>(type, plan.root());
        }
        ScalarType known = JavaScalars.ofValueClass(type);
        if (known instanceof Basic && known != Basic.UUID) {
            return null;
        }
        for (Node node : Nodes.reachable(plan.root())) {
            boolean mapsIt = (isUserScalar(node) || node.valueType() == Ref.class)
                    ? node.valueType().isAssignableFrom(type)
                    : Nodes.plansOf(node).anyMatch(each -> each.valueType() == type);
            if (mapsIt) {
                return new NodeCodec<>(type, node);
            }
        }
        return known == null ? null : new NodeCodec<>(type, new ScalarNode(new Declaration(), known));
    }

    @Override
    public <T> Codec<T> get(Class<T> type) {
        return delegate.get(type);
    }

    @Override
    public <T> Codec<T> get(Class<T> type, List<Type> arguments) {
        return delegate.get(type, arguments);
    }

    @Override
    public <T> Codec<T> get(Class<T> type, CodecRegistry registry) {
        return delegate.get(type, registry);
    }

    private record NodeCodec<T>(Class<T> type, Node node) implements Codec<T> {
        @Override
        public Class<T> getEncoderClass() {
            return type;
        }

        @Override
        public void encode(BsonWriter writer, T value, EncoderContext context) {
            // A reference's id is cast later, by the node of the path that it is for.
            Bsons.write(
                    writer,
                    value instanceof Ref<?> ref
                            ? Encoder.toBson(MixedNode.PLAIN, ref.id())
                            : Encoder.toBson(node, value));
        }

        @Override
        public T decode(BsonReader reader, DecoderContext context) {
            Object value = Decoder.read(node, Bsons.read(reader), Reading.LOAD);
            if (value instanceof Miscast bad) {
                throw new IllegalArgumentException("A stored value does not fit " + type.getName(), bad.reason());
            }
            return requireNonNull(type.cast(value));
        }
    }
}
