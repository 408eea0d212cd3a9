package dev.plumb.io.table;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.plumb.problem.InputException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Logs in the form that LTspice writes. */
class SteppedLogTest {
    private static final String STEPS = """
            Circuit: * C:\\work\\notch.asc

            .step rload=470 temp=-20°C
            Direct Newton iteration for .op point succeeded.
            .step rload=1500 temp=-20°C
            .step rload=470 temp=85°

            """;
    private static final String END =
            "\nDate: Mon Mar 02 09:15:00 2026\nTotal elapsed time: 0.4 seconds.\n\ntemp = 27\n";

    private static String block(String name, String heading, String... results) {
        StringBuilder text = new StringBuilder("Measurement: " + name + "\n  step\t" + heading + "\n");
        for (int i = 0; i < results.length; i++) {
            text.append(results[i].isEmpty() ? "" : "     " + (i + 1) + "\t" + results[i] + "\n");
        }
        return text + "\n";
    }

    private static Table read(String blocks) {
        return TableReader.parse((STEPS + blocks + END).getBytes(StandardCharsets.UTF_8), "t");
    }

    private static double[] column(Table table, String name) {
        return table.numbers(table.column(name));
    }

    private static void assertRefused(String cause, Executable reading) {
        String message = assertThrows(InputException.class, reading).getMessage();
        assertTrue(message.contains(cause), message);
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16", "windows-1252"})
    void eachStepIsARowAndAnAcResultGivesDecibelsAndDegrees(String charset) {
        String log = STEPS
                + block("peak", "MAX(v(out))\tFROM\tTO", "1.250\t0\t0.01", "2.5\t0\t0.01", "3e-05\t0\t0.01")
                + block("gain", "v(out)\tat", "(-3.5dB,-45°)\t900", "(6dB,170.25°)\t1100", "(0dB,0°)\t1000")
                + END;
        Table table = TableReader.parse(log.replace("\n", "\r\n").getBytes(Charset.forName(charset)), "t");
        assertEquals(List.of("rload", "temp", "peak", "gain (dB)", "gain_phase (deg)", "gain_at"), table.names());
        assertArrayEquals(new double[] {470, 1500, 470}, column(table, "rload"));
        assertArrayEquals(new double[] {-20, -20, 85}, column(table, "temp"));
        assertArrayEquals(new double[] {1.25, 2.5, 3e-5}, column(table, "peak"));
        assertArrayEquals(new double[] {-3.5, 6, 0}, column(table, "gain"));
        assertArrayEquals(new double[] {-45, 170.25, 0}, column(table, "gain_phase"));
        assertArrayEquals(new double[] {900, 1100, 1000}, column(table, "gain_at"));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {"(0.5,-2°)|z|z_phase", "(0.5,-2)|z_re|z_im"})
    void aComplexResultMayBePolarOrCartesian(String value, String first, String second) {
        Table table = read(block("z", "v(a)", value, "failed", value));
        assertArrayEquals(new double[] {0.5, Double.NaN, 0.5}, column(table, first));
        assertArrayEquals(new double[] {-2, Double.NaN, -2}, column(table, second));
    }

    @Test
    void aFailedMeasurementIsNeverANumberAndLeavesTheOthersInPlace() {
        Table table = read(block("rise", "v(out)=2.5", "0.002", "0", "failed")
                + "Measurement \"fall\" FAIL'ed\n"
                + block("offset", "a-b", "0", "", "7"));
        assertArrayEquals(new double[] {0.002, Double.NaN, Double.NaN}, column(table, "rise"));
        assertTrue(Numbers.marksFailure(table.cell(1, table.column("rise"))));
        assertArrayEquals(new double[] {0, Double.NaN, 7}, column(table, "offset"));
        assertEquals(3, table.notes().size());
        assertRefused("'fall' failed in every step", () -> column(table, "fall"));
    }

    @Test
    void aLogWhoseResultsCannotBeMatchedToItsStepsIsRefused() {
        assertRefused("add a .meas line", () -> read(""));
        assertRefused("3 .step lines, but measurements up to step 2", () -> read(block("y", "v(a)", "1", "2")));
        assertRefused("given twice", () -> read(block("y", "v(a)", "1", "2", "3") + "     3\t4\n"));
    }

    @Test
    void aTableThatOnlyQuotesAStepIsStillATable() {
        String text = ".step r=5\nMeasurement,y\n1,2\n3,4\n";
        assertArrayEquals(
                new double[] {2, 4}, column(TableReader.parse(text.getBytes(StandardCharsets.UTF_8), "t"), "y"));
    }
}
