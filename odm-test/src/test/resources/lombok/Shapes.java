import jakarta.validation.constraints.Min;
import jakarta.validation.constraints.NotBlank;
import java.util.List;
import lombok.AccessLevel;
import lombok.AllArgsConstructor;
import lombok.Builder;
import lombok.Data;
import lombok.EqualsAndHashCode;
import lombok.Getter;
import lombok.NoArgsConstructor;
import lombok.NonNull;
import lombok.RequiredArgsConstructor;
import lombok.Singular;
import lombok.Value;
import lombok.With;
import lombok.experimental.Accessors;
import lombok.experimental.SuperBuilder;

/** One stored shape in each of Lombok's usual forms. LombokTest compiles it. */
public class Shapes {
    @Data
    public static class Bean {
        private String id;
        @NotBlank private String name;
        @Min(0) private long count;
        private List<String> tags;
    }

    @Value
    @With
    public static class Immutable {
        String id;
        @NotBlank @NonNull String name;
        @Min(0) long count;
        List<String> tags;
    }

    @Value
    @Builder(toBuilder = true)
    public static class Built {
        String id;
        @NotBlank String name;
        @Min(0) @Builder.Default long count = 7;
        @Singular List<String> tags;
    }

    @Data
    @Builder
    @NoArgsConstructor(access = AccessLevel.PROTECTED)
    @AllArgsConstructor
    public static class BuiltBean {
        private String id;
        @NotBlank private String name;
        @Min(0) @Builder.Default private long count = 7;
        private List<String> tags;
    }

    @Data
    @Accessors(fluent = true)
    @RequiredArgsConstructor(staticName = "of")
    public static class Required {
        private String id;
        @NotBlank private final String name;
        @Min(0) private long count;
        private List<String> tags;
    }

    @Getter
    @SuperBuilder
    @EqualsAndHashCode
    public abstract static class Base {
        private final String id;
    }

    @Getter
    @SuperBuilder
    @EqualsAndHashCode(callSuper = true)
    public static class Inherited extends Base {
        @NotBlank @NonNull private final String name;
        @Min(0) @Builder.Default private final long count = 7;
        @Singular private final List<String> tags;
    }
}
