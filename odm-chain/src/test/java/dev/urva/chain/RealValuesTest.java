package dev.urva.chain;

import static org.assertj.core.api.Assertions.assertThat;

import dev.urva.chain.standard.CreditCardOptions;
import dev.urva.chain.standard.FloatOptions;
import dev.urva.chain.standard.IntOptions;
import dev.urva.chain.standard.Standard;
import dev.urva.chain.standard.UrlOptions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Predicate;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Values that are in use, judged by their formats' own rules. */
class RealValuesTest {
    private static List<String> lines(String resource) throws IOException {
        return Files.readAllLines(Path.of("src/test/resources", resource)).stream()
                .filter(line -> !line.startsWith("#"))
                .toList();
    }

    @Test
    void eachCountryOfTheIbanRegistry() throws IOException {
        Predicate<String> isIban = Standard.validators().isIBAN();
        assertThat(lines("ibans.txt"))
                .hasSize(89)
                .flatMap(line -> List.of(line.split(" ", -1)))
                .allMatch(isIban)
                .noneMatch(iban ->
                        isIban.test(iban.substring(0, 3) + (iban.charAt(3) == '0' ? 1 : 0) + iban.substring(4)));
    }

    @Test
    void eachShapeOfVatNumber() throws IOException {
        for (String line : lines("vat-numbers.txt")) {
            List<String> parts = List.of(line.split("\\|", -1));
            assertThat(parts.subList(1, parts.size()))
                    .as(parts.get(0))
                    .isNotEmpty()
                    .allMatch(Standard.validators().isVAT(parts.get(0)));
        }
    }

    @ParameterizedTest
    @CsvSource({
        "GB, GB980780684, GB980780685",
        "BR, 16727230000197, 16727230000198",
        "NZ, 49091850, 49091851",
        "ES, ESB64717838, ES164717838",
        "IN, 27AAPFU0939F1ZV, 27AAPFU0939F1Z"
    })
    void aVatNumberAndItsNearMiss(String country, String valid, String invalid) {
        assertThat(Standard.validators().isVAT(country)).accepts(valid).rejects(invalid);
    }

    @Test
    void aPhoneNumberIsNoOtherKindOfNumber() {
        assertThat(Standard.validators().isMobilePhone())
                .accepts(
                        "+44 7400 123456",
                        "07400 123456",
                        "(415) 555-2671",
                        "415.555.2671",
                        "06.12.34.56.78",
                        "14155552671")
                .rejects(
                        "10.20.30.40",
                        "192.168.10.200",
                        "2024-01-15",
                        "15.01.2024",
                        "123-45-6789",
                        "48.8566123",
                        "4-1-5-5-5-5-2-6-7-1");
    }

    @Test
    void everyDigitOfANumberCounts() {
        long limit = 1_000_000_000_000_000_000L;
        assertThat(Standard.validators().isInt(IntOptions.defaults().max(limit)))
                .accepts("" + limit, "000" + limit, "-" + "9".repeat(500))
                .rejects("" + (limit + 1), "9".repeat(500));
        assertThat(Standard.validators().isFloat(FloatOptions.defaults().max(limit)))
                .accepts(limit + ".0")
                .rejects(limit + ".5", "1e99999999999");
        assertThat(Standard.validators().isDivisibleBy(2)).accepts("" + limit).rejects("" + (limit + 1));
        assertThat(List.of(
                        Standard.toInt("" + Long.MAX_VALUE, 10),
                        Standard.toInt("" + Long.MIN_VALUE, 10),
                        Standard.toInt("9223372036854775808", 10)))
                .containsExactly(Long.MAX_VALUE, Long.MIN_VALUE, 0x1p63);
    }

    @ParameterizedTest
    @CsvSource({
        "unionpay, 6205500000000000004",
        "dinersclub, 3056930009020004",
        "mir, 2200000000000004",
        "discover, 6445644564456445"
    })
    void cards(String provider, String number) {
        assertThat(Standard.validators().isCreditCard())
                .accepts(number)
                .rejects(number.substring(0, number.length() - 1) + "9");
        assertThat(Standard.validators()
                        .isCreditCard(CreditCardOptions.defaults().provider(provider)))
                .accepts(number)
                .rejects("4242424242424242");
    }

    @Test
    void codesIdsAndHosts() {
        assertThat(Standard.validators().isPostalCode("IE"))
                .accepts("D02X285", "D02 X285")
                .rejects("D02X28");
        assertThat(Standard.validators().isPostalCode("JP"))
                .accepts("1000001", "100-0001")
                .rejects("100001");
        assertThat(Standard.validators().isMongoId()).accepts("a".repeat(24)).rejects("0x" + "a".repeat(22));
        assertThat(Standard.validators().isURL(UrlOptions.defaults().hostWhitelist("example.org")))
                .accepts("https://Example.ORG/")
                .rejects("https://example.com/");
    }
}
