package dev.plumb.study.model;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.Random;
import java.util.function.DoubleFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ExchangeTest {
    /** The expected texts are those of C's printf. */
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            ignoreLeadingAndTrailingWhitespace = false,
            value = {
                "199980862829.89664|.8g|1.9998086e+11",
                "0.00012345|.3g|0.000123",
                "2500|.8g|2500",
                "-3.14159|8.2f|   -3.14",
                "7.5|+.2E|+7.50E+00",
                "41.7|04d|0042",
                "0.00001|g|1e-05"
            })
    void aFormatWorksAsInPrintf(double value, String spec, String text) {
        assertEquals(text, NumberFormat.formatted(value, spec));
    }

    @Test
    void noNumberIsLongerThanTwentyCharactersAndEachReadsBackAsItIsRecorded() {
        Random random = new Random(1);
        for (int i = 0; i < 5000; i++) {
            double value = random.nextGaussian() * Math.pow(10, random.nextInt(240) - 120);
            for (DoubleFunction<String> form :
                    List.<DoubleFunction<String>>of(NumberFormat::plain, NumberFormat::exponent)) {
                String text = form.apply(value);
                assertTrue(text.length() <= 20, text);
                assertEquals(value, Double.parseDouble(text), 1e-12 * Math.abs(value));
                assertEquals(Double.parseDouble(text), Double.parseDouble(form.apply(Double.parseDouble(text))));
            }
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"1 2", "1 f1 2 f2", "2 B 1 a", "1 a 2 T[K]", "2 b[m] 1 a\n[ 0.5 0.25 ]"})
    void dakotaValuesGoByLabelOrElseByPosition(String text) {
        assertArrayEquals(new double[] {1, 2}, ExchangeFormat.DAKOTA.read(text, List.of("a", "b")));
    }

    @ParameterizedTest
    @CsvSource({"1 2 3, 3 values", "1 a, 1 values", "1 b 2 other, labelled value 1"})
    void aWrongCountOrAContradictedLabelFailsTheRun(String text, String cause) {
        assertTrue(assertThrows(
                        IllegalArgumentException.class, () -> ExchangeFormat.DAKOTA.read(text, List.of("a", "b")))
                .getMessage()
                .contains(cause));
    }

    @ParameterizedTest
    @ValueSource(strings = {"1.0 E+03", "1 234", "1 234.5", "2.5 x 10^3", "1.0 e 3"})
    void aNumberWithAGapIsRefused(String number) {
        assertTrue(assertThrows(
                        IllegalArgumentException.class, () -> ExchangeFormat.JSON.read("y = " + number, List.of("y")))
                .getMessage()
                .contains(number));
    }

    @ParameterizedTest
    @ValueSource(strings = {"3 mm", "3 1/s", "3 eV", "3 at= 2.5e-3", "3 # of 4"})
    void unitsOrARemarkMayFollowANumber(String text) {
        assertArrayEquals(new double[] {3}, ExchangeFormat.JSON.read("y = " + text, List.of("y")));
    }
}
