package dev.urva.benchmarks;

import static dev.urva.chain.Chains.allOf;
import static dev.urva.chain.Chains.body;

import dev.urva.chain.ChainResult;
import dev.urva.chain.Request;
import dev.urva.chain.RequestCheck;
import dev.urva.chain.standard.IntOptions;
import jakarta.validation.constraints.Email;
import jakarta.validation.constraints.Max;
import jakarta.validation.constraints.Min;
import jakarta.validation.constraints.NotEmpty;
import jakarta.validation.constraints.NotNull;
import jakarta.validation.constraints.Pattern;
import jakarta.validation.constraints.Size;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** Five fields of a sign-up form, each side starting from the parsed body. */
@State(Scope.Thread)
public class SignUpBenchmark {
    public record SignUp(
            @NotEmpty @Email String email,

            @NotNull @Size(min = 3, max = 20) @Pattern(regexp = "[a-zA-Z0-9]+")
            String username,

            @NotNull @Size(min = 8, max = 64) String password,
            @NotNull @Min(13) @Max(130) Integer age,
            @NotEmpty String name) {}

    private final RequestCheck chains = allOf(
            body("email").isEmail(),
            body("username").isLength(3, 20).isAlphanumeric(),
            body("password").isLength(8, 64),
            body("age").isInt(IntOptions.defaults().min(13).max(130)),
            body("name").notEmpty());
    private final List<Map<String, Object>> forms = IntStream.range(0, Order.VARIETY)
            .mapToObj(n -> form("member" + n + "@example.org", 20 + n))
            .toList();
    private int next;

    private static Map<String, Object> form(String email, int age) {
        return new LinkedHashMap<>(Map.of(
                "email",
                email,
                "username",
                "member" + age,
                "password",
                "correct horse " + age,
                "age",
                age,
                "name",
                "Member"));
    }

    @Setup
    public void setUp() {
        Map<String, Object> bad = form("nowhere", 5);
        Peers.requireAgreement(
                List.of(true, true, 2, 2),
                List.of(
                        urva(),
                        hibernate(),
                        viaChains(bad).errors().size(),
                        viaHibernate(bad).size()));
    }

    @Benchmark
    public boolean urva() {
        return viaChains(forms.get(next++ & (Order.VARIETY - 1))).isValid();
    }

    @Benchmark
    public boolean hibernate() {
        return viaHibernate(forms.get(next++ & (Order.VARIETY - 1))).isEmpty();
    }

    private ChainResult viaChains(Map<String, Object> form) {
        return Request.builder().body(form).build().validate(chains);
    }

    @SuppressWarnings("NullAway") // Every form has all five fields.
    private static Set<?> viaHibernate(Map<String, Object> form) {
        return Peers.HIBERNATE.validate(new SignUp(
                (String) form.get("email"),
                (String) form.get("username"),
                (String) form.get("password"),
                (Integer) form.get("age"),
                (String) form.get("name")));
    }
}
