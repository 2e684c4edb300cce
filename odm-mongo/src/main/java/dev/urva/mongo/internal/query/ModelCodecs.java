package dev.urva.mongo.internal.query;

import static java.util.Objects.requireNonNull;

import com.mongodb.BasicDBObject;
import com.mongodb.MongoClientSettings;
import dev.urva.document.Doc;
import dev.urva.document.Ref;
import dev.urva.internal.codec.Decoder;
import dev.urva.internal.codec.Encoder;
import dev.urva.internal.codec.Reading;
import dev.urva.internal.mapping.Property;
import dev.urva.internal.plan.ArrayNode;
import dev.urva.internal.plan.Declaration;
import dev.urva.internal.plan.Limits;
import dev.urva.internal.plan.Link;
import dev.urva.internal.plan.MapNode;
import dev.urva.internal.plan.Miscast;
import dev.urva.internal.plan.MixedNode;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.Nodes;
import dev.urva.internal.plan.ObjectNode;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.plan.ScalarNode;
import dev.urva.internal.scalar.Basic;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.scalar.Converted;
import dev.urva.internal.scalar.JavaScalars;
import dev.urva.internal.scalar.ScalarType;
import dev.urva.mongo.internal.names.KnownPaths;
import dev.urva.mongo.internal.names.PathNames;
import java.lang.reflect.Type;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.bson.BsonDocument;
import org.bson.BsonNull;
import org.bson.BsonReader;
import org.bson.BsonSerializationException;
import org.bson.BsonValue;
import org.bson.BsonWriter;
import org.bson.Document;
import org.bson.UuidRepresentation;
import org.bson.codecs.BsonValueCodec;
import org.bson.codecs.Codec;
import org.bson.codecs.CollectionCodecProvider;
import org.bson.codecs.DecoderContext;
import org.bson.codecs.DocumentCodecProvider;
import org.bson.codecs.EncoderContext;
import org.bson.codecs.configuration.CodecProvider;
import org.bson.codecs.configuration.CodecRegistries;
import org.bson.codecs.configuration.CodecRegistry;
import org.bson.conversions.Bson;
import org.jspecify.annotations.Nullable;

/** The registry that a model renders {@link Bson} with: values get the schema's stored form, and typed fields find the plan. */
public final class ModelCodecs implements CodecRegistry {
    public final Plan plan;
    /** Whether what is rendered with it goes to {@link ClauseMarks}, and not straight to the driver. */
    public final boolean leavesMarks;

    /** Whether what is rendered with it is then cast. */
    private final boolean precedesCast;

    /** For a clause that is then cast, and for one that is sent as it is. */
    private final ModelCodecs beforeCast;

    private final ModelCodecs uncast;
    private final CodecRegistry delegate;
    private final CodecRegistry fallback;

    /** A node for each class that the ODM converts, whether or not the model has such a path. */
    private final List<Node> shared = new ArrayList<>();

    public ModelCodecs(Plan plan, CodecRegistry fallback, Map<Class<?>, ScalarType> converted) {
        this(plan, fallback, converted, false, false);
    }

    private ModelCodecs(
            Plan plan,
            CodecRegistry fallback,
            Map<Class<?>, ScalarType> converted,
            boolean leavesMarks,
            boolean precedesCast) {
        this.plan = plan;
        this.leavesMarks = leavesMarks;
        this.precedesCast = precedesCast;
        beforeCast = leavesMarks ? this : new ModelCodecs(plan, fallback, converted, true, true);
        uncast = precedesCast
                ? new ModelCodecs(plan, fallback, converted, true, false)
                : leavesMarks ? this : beforeCast.uncast;
        converted.values().forEach(type -> shared.add(new ScalarNode(new Declaration(), type)));
        this.fallback = fallback;
        CodecRegistry drivers = CodecRegistries.fromProviders(fallback, MongoClientSettings.getDefaultCodecRegistry());
        CodecProvider own = new CodecProvider() {
            @Override
            public <T> @Nullable Codec<T> get(Class<T> type, CodecRegistry registry) {
                Codec<T> codec = codecFor(type);
                // Inside a Document, the driver would render a builder with a registry that knows no plan.
                boolean isBuilder = Bson.class.isAssignableFrom(type) && !Map.class.isAssignableFrom(type);
                List<String> marks =
                        new ArrayList<>(codec instanceof NodeCodec ? List.of(ClauseMarks.MAPPED) : List.of());
                if (precedesCast
                        && plan.isTyped()
                        && !isBuilder
                        && type.getTypeParameters().length == 0
                        && Property.hasConstraints(type)) {
                    marks.add(ClauseMarks.CONSTRAINED);
                    codec = codec != null ? codec : drivers.get(type, registry);
                }
                return leavesMarks && (codec == null ? isBuilder : !marks.isEmpty())
                        ? new ClauseCodec<>(type, codec, marks, ModelCodecs.this)
                        : codec;
            }
        };
        this.delegate = CodecRegistries.fromProviders(own, drivers);
    }

    /** Renders a filter, update or other clause. The result may be the caller's own object, and must not be changed. */
    public BsonDocument render(Bson clause) {
        return render(clause, ClauseMarks.Place.CLAUSE, true);
    }

    /** The same for a clause whose values are not cast. */
    public BsonDocument renderUncast(Bson clause) {
        return new ClauseMarks(plan).resolve(marked(clause, uncast), ClauseMarks.Place.CLAUSE, true);
    }

    /** Returns these codecs for a part of a clause that is sent as it is written. */
    public CodecRegistry asStored() {
        return leavesMarks ? uncast : this;
    }

    /** Returns a value of a node as it is to stand in a clause. */
    public BsonValue encode(Node node, @Nullable Object value) {
        return precedesCast ? Encoder.toInput(node, value) : Encoder.toBson(node, value);
    }

    /** Renders the stages of a pipeline. Only the first few are certain to speak of the model's own paths. */
    public List<BsonDocument> renderStages(List<? extends Bson> stages) {
        List<BsonDocument> rendered = new ArrayList<>();
        boolean isOnModel = true;
        for (Bson stage : stages) {
            BsonDocument marked = marked(stage, uncast);
            if (rendered.isEmpty() && marked.containsKey("$match")) {
                marked = marked(stage, beforeCast);
            }
            rendered.add(new ClauseMarks(plan).resolve(marked, ClauseMarks.Place.EXPRESSION, isOnModel));
            isOnModel &= Stream.of("$match", "$sort", "$limit", "$skip").anyMatch(marked::containsKey);
        }
        return rendered;
    }

    BsonDocument render(Bson clause, ClauseMarks.Place place, boolean isOnModel) {
        BsonDocument marked = marked(clause, place == ClauseMarks.Place.EXPRESSION ? uncast : beforeCast);
        return marked == clause ? marked : new ClauseMarks(plan).resolve(marked, place, isOnModel);
    }

    private static BsonDocument marked(Bson clause, ModelCodecs marking) {
        try {
            return requireNonNull(
                            clause, "A filter, update or sort must not be null; Filters.empty() matches everything")
                    .toBsonDocument(BsonDocument.class, marking);
        } catch (BsonSerializationException e) {
            if (String.valueOf(e.getMessage()).contains("depth")) {
                Limits.checkDepth(Integer.MAX_VALUE);
            }
            throw e;
        }
    }

    /** Renders a sort, a hint or the keys of an index, with stored names. */
    public BsonDocument renderKeys(Bson clause) {
        return PathNames.of(plan).keys("", render(clause));
    }

    /** Renders a sort or the keys of an index as they are to be sent, and throws for a path that the schema lacks. */
    public BsonDocument renderKnownKeys(Bson clause) {
        return new KnownPaths(plan).inKeys("", renderKeys(clause));
    }

    /** Returns these codecs for a typed field whose path is not the model's. */
    public CodecRegistry withoutPlan() {
        return delegate;
    }

    public BsonValue renderValue(@Nullable Object value) {
        return requireNonNull(
                render(new Document("v", value), ClauseMarks.Place.VALUE, false).get("v"));
    }

    /** Returns the codec of one of the driver's own document classes. */
    public <T> Codec<T> documents(Class<T> type) {
        return CodecRegistries.withUuidRepresentation(
                        MongoClientSettings.getDefaultCodecRegistry(), UuidRepresentation.STANDARD)
                .get(type);
    }

    /** Returns a codec for {@code Document} that gives back what it read: the driver's own makes a DBRef of what only resembles one. */
    public Codec<Document> losslessDocuments() {
        return CodecRegistries.withUuidRepresentation(
                        CodecRegistries.fromProviders(new DocumentCodecProvider(), new CollectionCodecProvider(), this),
                        UuidRepresentation.STANDARD)
                .get(Document.class);
    }

    /** Returns codecs for the converters and codecs that the user gave the model's class. */
    public List<Codec<?>> userCodecs() {
        return Stream.concat(shared.stream(), Nodes.reachable(plan.root()).stream())
                .<Codec<?>>flatMap(node ->
                        isUserScalar(node) ? Stream.of(new NodeCodec<>(node.valueType(), node, this)) : Stream.empty())
                .toList();
    }

    private static boolean isUserScalar(Node node) {
        return node instanceof ScalarNode scalar
                && node.valueType() != Ref.class
                && node.valueType() != String.class
                && Link.in(node) == null
                && (scalar.type() instanceof Converted || scalar.type().stored() == null)
                && !scalar.type().equals(JavaScalars.of(node.valueType()));
    }

    private <T> @Nullable Codec<T> codecFor(Class<T> type) {
        if (Doc.class.isAssignableFrom(type)) {
            return new NodeCodec<>(type, plan.root(), this);
        }
        if (Link.Chosen.class.isAssignableFrom(type)) {
            throw new IllegalStateException(
                    "The list shows only what a populate has chosen, so to set it would erase the rest;"
                            + " load it without where, sort, skip and limit, or pass a copy if the choice is meant");
        }
        ScalarType known = JavaScalars.ofValueClass(type);
        if (known instanceof Basic && known != Basic.UUID) {
            return null;
        }
        for (Node node : Stream.concat(Nodes.reachable(plan.root()).stream(), shared.stream())
                .toList()) {
            boolean mapsIt = (isUserScalar(node) || node.valueType() == Ref.class)
                    ? node.valueType().isAssignableFrom(type)
                    : Nodes.plansOf(node).anyMatch(each -> each.valueType() == type);
            if (mapsIt) {
                return new NodeCodec<>(type, node, this);
            }
        }
        // The class of a value may lie below the one that has the form, as that of a constant with a body does.
        ScalarType form = Stream.<Class<?>>iterate(
                        type, each -> each != null && each != Object.class, Class::getSuperclass)
                .map(plan.spec.foreignForms)
                .filter(Objects::nonNull)
                .findFirst()
                .orElse(known);
        if (form != null) {
            return new NodeCodec<>(type, new ScalarNode(new Declaration(), form), this);
        }
        // The plan of a hierarchy says best why it refuses a subtype that it does not list. A link comes last, as its
        // class may also be embedded.
        for (Node node : Nodes.reachable(plan.root())) {
            boolean isOpen = node instanceof ObjectNode object
                    ? !object.plan().spec.variants.isEmpty()
                    : node instanceof ScalarNode && Link.in(node) != null;
            if (isOpen && node.valueType().isAssignableFrom(type)) {
                return new NodeCodec<>(type, node, this);
            }
        }
        boolean isContainer = type.isArray()
                || type == Optional.class
                || (Map.class.isAssignableFrom(type) && !Bson.class.isAssignableFrom(type))
                // The driver's own codec would write the maps in it without their mark.
                || (leavesMarks && BasicDBObject.class.isAssignableFrom(type));
        return isContainer ? new ContainerCodec<>(type, this) : null;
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

    /** Writes an object with its marks, or one of the driver's builders if there is no codec. */
    private record ClauseCodec<T>(Class<T> type, @Nullable Codec<T> mapped, List<String> marks, ModelCodecs codecs)
            implements Codec<T> {
        @Override
        public Class<T> getEncoderClass() {
            return type;
        }

        @Override
        public void encode(BsonWriter writer, T value, EncoderContext context) {
            BsonValue encoded = mapped != null
                    ? Bsons.encode(mapped, value)
                    : ((Bson) value).toBsonDocument(BsonDocument.class, codecs);
            if (encoded instanceof BsonDocument fields) {
                marks.forEach(mark -> fields.put(mark, new BsonDocument()));
            }
            Bsons.write(writer, encoded);
        }

        @Override
        public T decode(BsonReader reader, DecoderContext context) {
            throw new UnsupportedOperationException("A clause is only written");
        }
    }

    /** Gives the driver a plain value for what it cannot write: arrays, an {@code Optional}, and maps whose keys are not text. */
    private record ContainerCodec<T>(Class<T> type, ModelCodecs codecs) implements Codec<T> {
        @Override
        public Class<T> getEncoderClass() {
            return type;
        }

        @Override
        @SuppressWarnings("unchecked") // The codec is that of the plain value's own class.
        public void encode(BsonWriter writer, T value, EncoderContext context) {
            Object plain;
            if (value instanceof Map<?, ?> map) {
                Document document = new Document();
                map.forEach((key, entry) -> document.put(MapNode.keyText(key), entry));
                plain = codecs.leavesMarks && !(map instanceof Bson)
                        ? document.append(ClauseMarks.MAP, new BsonDocument())
                        : document;
            } else if (value instanceof Optional<?> optional) {
                plain = optional.isPresent() ? optional.get() : BsonNull.VALUE;
            } else {
                plain = ArrayNode.elements(value);
            }
            context.encodeWithChildContext((Codec<Object>) codecs.get(plain.getClass()), writer, plain);
        }

        @Override
        public T decode(BsonReader reader, DecoderContext context) {
            return codecs.fallback.get(type).decode(reader, context);
        }
    }

    private record NodeCodec<T>(Class<T> type, Node node, ModelCodecs codecs) implements Codec<T> {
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
                            : codecs.encode(node, value));
        }

        @Override
        public T decode(BsonReader reader, DecoderContext context) {
            Object value = Decoder.read(node, new BsonValueCodec().decode(reader, context), Reading.LOAD);
            if (value instanceof Miscast bad) {
                throw new IllegalArgumentException("A stored value does not fit " + type.getName(), bad.reason());
            }
            return requireNonNull(type.cast(value));
        }
    }
}
