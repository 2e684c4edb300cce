package dev.urva.spring.shop;

import dev.urva.annotation.Sensitive;
import jakarta.validation.constraints.Min;
import jakarta.validation.constraints.NotBlank;
import jakarta.validation.constraints.Size;
import java.util.List;
import java.util.Map;
import org.springframework.data.annotation.Version;
import org.springframework.data.mongodb.core.index.Indexed;
import org.springframework.data.mongodb.core.mapping.Document;
import org.springframework.data.mongodb.core.mapping.Field;

@Document
public class Product {
    public record Part(@Field("n") @Min(1) int partCount) {}

    public String id;

    @Field("sku")
    @Indexed(unique = true)
    @NotBlank
    public String stockCode;

    @Min(0)
    public int unitsLeft;

    @Field("p")
    public List<Part> parts;

    @Sensitive
    @Size(min = 8)
    @Indexed(unique = true, sparse = true)
    public String secret;

    @Sensitive
    public Map<String, @Min(0) Integer> pins;

    @Known
    public String replaces;

    @Version
    public Long version;

    static Product of(String code) {
        Product product = new Product();
        product.stockCode = code;
        return product;
    }
}
