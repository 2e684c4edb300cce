package dev.urva.schema.jakarta;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.urva.annotation.Sensitive;
import dev.urva.error.FieldError;
import dev.urva.schema.ClassSchema;
import dev.urva.schema.jakarta.Declarations.Extra;
import dev.urva.schema.jakarta.Declarations.Part;
import dev.urva.schema.jakarta.TestConstraints.Brief;
import dev.urva.schema.jakarta.TestConstraints.Even;
import dev.urva.schema.jakarta.TestConstraints.Listed;
import jakarta.validation.ConstraintValidator;
import jakarta.validation.ConstraintValidatorContext;
import jakarta.validation.MessageInterpolator;
import jakarta.validation.ValidatorFactory;
import jakarta.validation.constraints.DecimalMin;
import jakarta.validation.constraints.Min;
import jakarta.validation.constraints.NotBlank;
import jakarta.validation.constraints.NotNull;
import jakarta.validation.constraints.Size;
import jakarta.validation.valueextraction.ExtractedValue;
import jakarta.validation.valueextraction.UnwrapByDefault;
import jakarta.validation.valueextraction.ValueExtractor;
import java.io.IOException;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What an application tells its provider by XML, by services or by a locale holds in Urva too. */
class ProviderSetUpTest {
    private static final String XML = "META-INF/validation.xml";
    private static final String SERVICES = "META-INF/services/jakarta.validation.";

    @TempDir
    Path resources;

    static class Added {
        String name;

        @Min(0)
        int n;

        List<String> tags;
        int low;

        public Part getPart() {
            return new Part(low, name, 0);
        }

        public int getTwice() {
            return 2 * low;
        }
    }

    record SwitchedOff(@NotNull String name, @Min(1) int n, List<@NotBlank String> tags) {}

    record Resequenced(
            @Min(0) int n, @NotNull(groups = Extra.class) String name) {}

    record Converting(Part part) {}

    record Redefined(@Even String text) {}

    public static final class OnlyEmpty implements ConstraintValidator<Even, String> {
        @Override
        public boolean isValid(String value, ConstraintValidatorContext context) {
            return "".equals(value);
        }
    }

    private static String configuration(String content) {
        return "<validation-config xmlns='https://jakarta.ee/xml/ns/validation/configuration' version='3.0'>" + content
                + "</validation-config>";
    }

    private static final Map<String, String> MAPPINGS = Map.of(
            XML, configuration("<constraint-mapping>mapping.xml</constraint-mapping>"), "mapping.xml", """
            <constraint-mappings xmlns="https://jakarta.ee/xml/ns/validation/mapping" version="3.0">
              <bean class="~ProviderSetUpTest$Added" ignore-annotations="false">
                <field name="name"><constraint annotation="jakarta.validation.constraints.NotNull"/></field>
                <field name="tags">
                  <container-element-type><constraint annotation="jakarta.validation.constraints.NotBlank"/></container-element-type>
                </field>
                <getter name="part"><valid/></getter>
                <getter name="twice"><constraint annotation="jakarta.validation.constraints.Positive"/></getter>
              </bean>
              <bean class="~ProviderSetUpTest$SwitchedOff">
                <field name="n" ignore-annotations="false"/>
              </bean>
              <bean class="~ProviderSetUpTest$Resequenced" ignore-annotations="false">
                <class><group-sequence><value>~ProviderSetUpTest$Resequenced</value><value>~Declarations$Extra</value></group-sequence></class>
              </bean>
              <bean class="~ProviderSetUpTest$Converting">
                <field name="part"><valid/><convert-group to="~Declarations$Extra"/></field>
              </bean>
              <constraint-definition annotation="~TestConstraints$Even">
                <validated-by include-existing-validators="true"><value>~ProviderSetUpTest$OnlyEmpty</value></validated-by>
              </constraint-definition>
            </constraint-mappings>
            """.replace(
                            "~", "dev.urva.schema.jakarta."));

    private void assertAgree(Map<String, String> files, Class<?>... types) throws IOException {
        try (URLClassLoader loader = ClassPaths.with(resources, files);
                ValidatorFactory provider = ClassPaths.in(loader, DeclarationsAgreementTest::hibernate)) {
            for (Class<?> type : types) {
                DeclarationsAgreementTest.assertAgree(
                        provider, type, ClassPaths.in(loader, () -> new Samples().apply(type)));
            }
        }
    }

    private void assertRefusedAlone(Class<?>... types) throws IOException {
        try (URLClassLoader loader = ClassPaths.without("hibernate-validator.*", resources)) {
            for (Class<?> type : types) {
                assertThatIllegalArgumentException()
                        .isThrownBy(() -> ClassPaths.errorsIn(loader, type))
                        .withMessageEndingWith("add org.hibernate.validator:hibernate-validator");
            }
        }
    }

    @Test
    void xmlAddsConstraintsAndTakesThemAway() throws IOException {
        assertAgree(MAPPINGS, Added.class, SwitchedOff.class, Resequenced.class, Converting.class, Redefined.class);
        assertRefusedAlone(Added.class);
    }

    @Test
    void mappingsOfOtherClassesChangeNothing() throws IOException {
        assertAgree(MAPPINGS, DeclarationsAgreementTest.cases().toArray(Class<?>[]::new));
    }

    record ByService(@Listed String text, List<@Listed @Size(max = 2) String> all) {}

    record Box<T>(T content) {}

    @UnwrapByDefault
    public static final class BoxExtractor implements ValueExtractor<Box<@ExtractedValue ?>> {
        @Override
        public void extractValues(Box<?> box, ValueReceiver receiver) {
            receiver.value(null, box.content());
        }
    }

    record Boxed(Box<@Min(1) Integer> inside, @NotNull Box<String> outside) {}

    @Test
    void servicesListValidatorsAndValueExtractors() throws IOException {
        assertAgree(
                Map.of(
                        SERVICES + "ConstraintValidator", TestConstraints.ListedText.class.getName(),
                        SERVICES + "valueextraction.ValueExtractor", BoxExtractor.class.getName()),
                ByService.class,
                Boxed.class);
        assertRefusedAlone(ByService.class, Boxed.class);
    }

    public static final class Shouting implements MessageInterpolator {
        @Override
        public String interpolate(String template, Context context) {
            return context.getConstraintDescriptor()
                            .getAnnotation()
                            .annotationType()
                            .getSimpleName() + "! " + context.getValidatedValue();
        }

        @Override
        public String interpolate(String template, Context context, Locale locale) {
            return interpolate(template, context);
        }
    }

    record Worded(@Min(1) int n, @Even String text) {}

    @Test
    void xmlNamesTheInterpolator() throws IOException {
        assertAgree(
                Map.of(
                        XML,
                        configuration("<message-interpolator>" + Shouting.class.getName() + "</message-interpolator>")),
                Worded.class);
    }

    record Translated(
            @NotNull String name, @DecimalMin("1.5") int n) {}

    @Test
    void messagesAreTheProvidersTranslations() {
        assertThat(ClassSchema.builder(Translated.class)
                        .messageLocale(Locale.GERMANY)
                        .build()
                        .validateSync(new Translated(null, 1))
                        .errors()
                        .values())
                .extracting(FieldError::message)
                .containsExactly("darf nicht null sein", "muss größer oder gleich 1.5 sein");
    }

    record Secret(
            @Sensitive @Brief(message = "${validatedValue.toUpperCase()} is long")
            String word) {}

    @Test
    void aSensitiveValueStaysOutOfTheProvidersMessage() {
        FieldError error = ClassSchema.builder(Secret.class)
                .build()
                .validateSync(new Secret("hunter"))
                .errors()
                .get("word");
        assertThat(List.of(error.kind(), error.message(), error.value()))
                .containsExactly("Brief", "must satisfy @Brief", "[redacted]");
    }

    record Misplaced(List<@Brief Integer> all) {}

    @Test
    void whatTheProviderCannotRunIsRefusedWhenTheSchemaIsBuilt() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> ClassSchema.builder(Misplaced.class).build())
                .withMessageStartingWith("Misplaced.all: the provider cannot check @Brief");
    }
}
