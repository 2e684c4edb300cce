package dev.urva.spring.parity;

import java.math.BigDecimal;
import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.Period;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.Currency;
import java.util.Date;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.UUID;
import org.springframework.data.annotation.CreatedBy;
import org.springframework.data.annotation.CreatedDate;
import org.springframework.data.annotation.Id;
import org.springframework.data.annotation.LastModifiedDate;
import org.springframework.data.annotation.PersistenceCreator;
import org.springframework.data.geo.Box;
import org.springframework.data.geo.Point;
import org.springframework.data.mongodb.core.geo.GeoJsonPolygon;
import org.springframework.data.mongodb.core.index.Indexed;
import org.springframework.data.mongodb.core.mapping.Document;
import org.springframework.data.mongodb.core.mapping.Field;
import org.springframework.data.mongodb.core.mapping.FieldType;

/** One field of each stored form. Its name shows how a collection's is derived. */
@Document
public class URLSample {
    record Key(String region, @Field(order = 1) int number) {}

    record Named(@Field("id") String id, @Id String code) {}

    static class Trail {
        @CreatedDate
        public Date made;

        @LastModifiedDate
        public Long changed;

        @CreatedBy
        public String maker;
    }

    static class Price {
        public final long cents;
        public final String currency;

        Price() {
            this(0, "none");
        }

        @PersistenceCreator
        Price(long cents, String currency) {
            this.cents = cents;
            this.currency = currency;
        }
    }

    record Colour(int rgb) {}

    @Id
    public Key key = new Key("eu", 7);

    public String id = "not the id";

    @Indexed(expireAfter = "3650d", name = "lifetime")
    public Instant at = Instant.parse("2026-01-01T00:00:00Z");

    public LocalDate day = LocalDate.of(2020, 7, 2);
    public LocalDateTime time = LocalDateTime.of(2020, 1, 2, 23, 30);
    public List<LocalDate> days = List.of(LocalDate.of(1999, 12, 31));
    public ZonedDateTime zoned = ZonedDateTime.parse("2020-01-02T03:04:05+01:00[Europe/Paris]");
    public Duration lasting = Duration.ofHours(1);
    public Period period = Period.ofDays(2);
    public ZoneId zone = ZoneId.of("Asia/Tokyo");
    public float ratio = 1.5f;
    public short small = 2;
    public char letter = 'c';
    public Locale locale = Locale.US;
    public Currency currency = Currency.getInstance("EUR");
    public URI link = URI.create("urn:a:b");
    public byte[] bytes = {1, 2};
    public UUID uuid = new UUID(1, 2);
    public BigDecimal amount = new BigDecimal("1.50");

    @Field(targetType = FieldType.STRING)
    public BigDecimal text = new BigDecimal("2.50");

    @Field(targetType = FieldType.INT64)
    public int wide = 3;

    @Field(targetType = FieldType.OBJECT_ID)
    public List<String> others = List.of("507f1f77bcf86cd799439011");

    @Field(write = Field.Write.ALWAYS)
    public String always;

    public List<String> cleared = new ArrayList<>();
    public transient String kept = "as Spring Data does";
    public Named named = new Named("507f1f77bcf86cd799439011", "507f1f77bcf86cd799439012");
    public Price price = new Price(5, "EUR");
    public Colour colour = new Colour(255);
    public Trail trail = new Trail();
    public Map<String, Object> loose = Map.of("a", List.of(1, "b", Date.from(Instant.EPOCH)));
    public org.bson.Document free = org.bson.Document.parse("{a: {b: [{at: {$date: 1}}]}}");
    public GeoJsonPolygon area = new GeoJsonPolygon(new Point(0, 0), new Point(0, 1), new Point(1, 1), new Point(0, 0));
    public Box box = new Box(new Point(0, 0), new Point(1, 1));

    @Indexed(partialFilter = "{ratio: {$gt: 1}}")
    public String partial;
}
