package dev.plumb.formula;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.plumb.problem.InputException;
import java.util.List;
import java.util.function.DoubleBinaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FormulasTest {
    private static final List<String> XY = List.of("x", "y");

    /** A formula's text beside its meaning in Java. */
    record Sample(String text, DoubleBinaryOperator meaning) {}

    private static double value(String formula, double x, double y) {
        double[] out = new double[1];
        Formulas.of(XY, "f", formula).evaluate(new double[] {x, y}, out);
        return out[0];
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "-x^2|-4",
                "2^3^2|512",
                "x - y - 1|-2",
                "12 / x / y|2",
                "x^-1 + 1e-1|0.6",
                "if(x < y, min(x, y, 1), sqrt(-1))|1",
                "cos(pi) * (x >= 2)|-1",
                "y^5|243"
            })
    void followsTheUsualRules(String formula, double expected) {
        assertEquals(expected, value(formula, 2, 3), 1e-12);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "x + * y|character 5",
                "x + z|'z' is not an input",
                "sine(x)|did you mean 'sin'",
                "(x|character 3",
                "if(x, y)|takes 3",
                "java.lang.System.exit(1)|character 1",
                "x; y|character 2"
            })
    void errorsPointAtTheCharacter(String formula, String part) {
        assertTrue(assertThrows(InputException.class, () -> value(formula, 0, 0))
                .getMessage()
                .contains(part));
    }

    @Test
    void depthAndLengthAreLimitedButLongSumsWork() {
        assertTrue(assertThrows(InputException.class, () -> value("(".repeat(500) + "x" + ")".repeat(500), 0, 0))
                .getMessage()
                .contains("limit of 100"));
        assertTrue(assertThrows(InputException.class, () -> value("x+".repeat(20_000) + "x", 0, 0))
                .getMessage()
                .contains("limit of 20000"));
        assertEquals(
                2 * 1000 * 1001 / 2,
                value(IntStream.rangeClosed(1, 1000).mapToObj(k -> k + "*x").collect(Collectors.joining("+")), 2, 0));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "sin(x)*cos(y) + tan(x*y)",
                "exp(x)/log(y) - sqrt(y)",
                "x^y + y^2.5 - abs(-x)",
                "min(x, y) * max(x, y)",
                "if(x > 1, sqrt(-y), x*y)",
                "asin(x) * acos(x) + atan(y) * tanh(y) + floor(y)"
            })
    void gradientsMatchFiniteDifferences(String formula) {
        double[] gradient = new double[2];
        assertTrue(Formulas.of(XY, "f", formula).gradient(new double[] {0.4, 1.7}, 0, gradient));
        assertEquals((value(formula, 0.4 + 1e-6, 1.7) - value(formula, 0.4 - 1e-6, 1.7)) / 2e-6, gradient[0], 1e-7);
        assertEquals((value(formula, 0.4, 1.7 + 1e-6) - value(formula, 0.4, 1.7 - 1e-6)) / 2e-6, gradient[1], 1e-7);
    }

    @Provide
    Arbitrary<Sample> samples() {
        Arbitrary<Sample> leaves = Arbitraries.oneOf(
                Arbitraries.of(new Sample("x", (x, y) -> x), new Sample("y", (x, y) -> y)),
                Arbitraries.doubles().between(0, 9).map(c -> new Sample(c.toString(), (x, y) -> c)));
        return Arbitraries.recursive(
                () -> leaves,
                inner -> Combinators.combine(
                                inner, inner, Arbitraries.integers().between(0, 4))
                        .as(FormulasTest::join),
                0,
                7);
    }

    private static Sample join(Sample a, Sample b, int rule) {
        String text = List.of("(%s + %s)", "(%s-%s)", "( %s * -%s )", "max(%s, sin(%s))", "(%s / (1 + abs(%s)))")
                .get(rule)
                .formatted(a.text(), b.text());
        DoubleBinaryOperator op = List.<DoubleBinaryOperator>of(
                        Double::sum,
                        (p, q) -> p - q,
                        (p, q) -> p * -q,
                        (p, q) -> Math.max(p, Math.sin(q)),
                        (p, q) -> p / (1 + Math.abs(q)))
                .get(rule);
        return new Sample(
                text,
                (x, y) -> op.applyAsDouble(
                        a.meaning().applyAsDouble(x, y), b.meaning().applyAsDouble(x, y)));
    }

    @Property(seed = "1", tries = 300)
    void randomFormulasMeanWhatJavaMeans(@ForAll("samples") Sample sample) {
        assertEquals(sample.meaning().applyAsDouble(0.7, -1.3), value(sample.text(), 0.7, -1.3));
    }

    @Provide
    Arbitrary<String> noise() {
        return Arbitraries.strings()
                .withChars("xy019.e+-*/^(),<=!` ifsinmax\n\u0000é$".toCharArray())
                .ofMaxLength(12);
    }

    @Property(seed = "1", tries = 3000)
    void anyTextCompilesOrNamesACharacter(@ForAll("noise") String text) {
        try {
            assertEquals(List.of("f"), Formulas.of(XY, "f", text).outputs());
        } catch (InputException e) {
            assertTrue(e.getMessage().contains("character"));
        }
    }
}
