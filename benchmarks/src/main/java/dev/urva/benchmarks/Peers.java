package dev.urva.benchmarks;

import am.ik.yavi.builder.ValidatorBuilder;
import am.ik.yavi.core.Validator;
import com.mongodb.MongoClientSettings;
import java.util.List;
import java.util.regex.Pattern;
import org.bson.BsonReader;
import org.bson.BsonWriter;
import org.bson.Document;
import org.bson.codecs.Codec;
import org.bson.codecs.DecoderContext;
import org.bson.codecs.EncoderContext;
import org.springframework.data.mongodb.core.convert.DefaultMongoTypeMapper;
import org.springframework.data.mongodb.core.convert.MappingMongoConverter;
import org.springframework.data.mongodb.core.convert.MongoCustomConversions;
import org.springframework.data.mongodb.core.convert.NoOpDbRefResolver;
import org.springframework.data.mongodb.core.mapping.MongoMappingContext;

/** The other libraries, set up to do the same work as Urva. */
final class Peers {
    static final jakarta.validation.Validator HIBERNATE =
            jakarta.validation.Validation.buildDefaultValidatorFactory().getValidator();

    private Peers() {}

    static Validator<Order> yavi() {
        Validator<Order.Address> address = ValidatorBuilder.<Order.Address>of()
                ._string(
                        Order.Address::street,
                        "street",
                        c -> c.greaterThanOrEqual(1).lessThanOrEqual(80))
                ._string(
                        Order.Address::city,
                        "city",
                        c -> c.greaterThanOrEqual(1).lessThanOrEqual(80))
                ._string(Order.Address::zip, "zip", c -> c.pattern(Pattern.compile("\\d{5}")))
                .build();
        Validator<Order.Line> line = ValidatorBuilder.<Order.Line>of()
                ._string(Order.Line::sku, "sku", c -> c.greaterThanOrEqual(3).lessThanOrEqual(20))
                ._integer(Order.Line::qty, "qty", c -> c.greaterThanOrEqual(1).lessThanOrEqual(999))
                ._long(Order.Line::priceCents, "priceCents", c -> c.greaterThanOrEqual(0L))
                .build();
        Validator<String> tag = ValidatorBuilder.<String>of()
                ._string(text -> text, "tag", c -> c.lessThanOrEqual(20))
                .build();
        return ValidatorBuilder.<Order>of()
                ._string(Order::email, "email", c -> c.notNull().lessThanOrEqual(120))
                ._object(Order::status, "status", c -> c.notNull())
                ._long(Order::totalCents, "totalCents", c -> c.greaterThanOrEqual(0L))
                ._object(Order::createdAt, "createdAt", c -> c.notNull())
                .nest(Order::address, "address", address)
                .forEach(Order::lines, "lines", line)
                ._collection(Order::tags, "tags", c -> c.lessThanOrEqual(10))
                .forEach(Order::tags, "tags", tag)
                .build();
    }

    /** Without {@code _class}, so that it stores the same bytes. */
    static MappingMongoConverter springConverter() {
        MongoCustomConversions conversions = new MongoCustomConversions(List.of());
        MongoMappingContext context = new MongoMappingContext();
        context.setSimpleTypeHolder(conversions.getSimpleTypeHolder());
        MappingMongoConverter converter = new MappingMongoConverter(NoOpDbRefResolver.INSTANCE, context);
        converter.setCustomConversions(conversions);
        converter.setTypeMapper(new DefaultMongoTypeMapper(null));
        converter.afterPropertiesSet();
        return converter;
    }

    static Codec<Order> springCodec() {
        MappingMongoConverter converter = springConverter();
        Codec<Document> documents =
                MongoClientSettings.getDefaultCodecRegistry().get(Document.class);
        return new Codec<>() {
            @Override
            public Class<Order> getEncoderClass() {
                return Order.class;
            }

            @Override
            public void encode(BsonWriter writer, Order order, EncoderContext context) {
                Document document = new Document();
                converter.write(order, document);
                documents.encode(writer, document, context);
            }

            @Override
            public Order decode(BsonReader reader, DecoderContext context) {
                return converter.read(Order.class, documents.decode(reader, context));
            }
        };
    }

    static void requireAgreement(Object expected, Object actual) {
        if (!expected.equals(actual)) {
            throw new IllegalStateException("The contenders disagree: " + expected + " and " + actual);
        }
    }
}
