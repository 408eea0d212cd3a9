package dev.plumb.io.table;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.plumb.problem.InputException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Dakota's tabular files, with spaces in names and in labels. */
class DakotaColumnsTest {
    private static final List<String> METALS =
            List.of("mild steel", "S 355", "oak", "stainless steel 316", "grey cast iron", "7075 T6");
    private static final List<String> FINISHES = List.of("as cast", "zinc", "grade 2");

    private static Table read(String text) {
        return TableReader.parse(text.getBytes(StandardCharsets.UTF_8), "t");
    }

    private static String line(List<String> cells, String value) {
        return line(cells, 9, value);
    }

    private static String line(List<String> cells, int interfaceWidth, String value) {
        return ("%-8s %-" + interfaceWidth + "s " + (value + " ").repeat(cells.size() - 2) + "\n")
                .formatted(cells.toArray());
    }

    private static String number(Random random, int digits) {
        return BigDecimal.valueOf(random.nextGaussian() * Math.pow(10, -random.nextInt(4)))
                .round(new MathContext(random.nextInt(4) == 0 ? 1 : digits))
                .toString();
    }

    @ParameterizedTest
    @CsvSource({
        "-,10,9,NO_ID,metal",
        "-,10,10,NO_ID,metal",
        "'',10,9,NO_ID,metal",
        "'',10,10,NO_ID,metal",
        "-,16,10,beam model,base metal",
        "'',16,9,APPROX_INTERFACE_1,base metal",
        "-,6,10,NO_ID,flange metal"
    })
    void paddingTellsASpaceInALabelFromOneBetweenCells(
            String side, int digits, int interfaceWidth, String source, String name) {
        Random random = new Random(digits);
        List<String> names = List.of("eval_id", "interface", "wall_thickness", name, "finish", "x", "tip sag");
        List<List<String>> rows = new ArrayList<>();
        for (int i = 1; i <= 300; i++) {
            rows.add(List.of(
                    String.valueOf(i),
                    source,
                    number(random, digits),
                    METALS.get(random.nextInt(METALS.size())),
                    FINISHES.get(random.nextInt(FINISHES.size())),
                    number(random, digits),
                    number(random, digits)));
        }
        Table table = read(line(names, "%" + side + "14s").replace("eval_id ", "%eval_id")
                + rows.stream()
                        .map(row -> line(row, interfaceWidth, "%" + side + (digits + 4) + "s"))
                        .collect(Collectors.joining()));
        assertEquals(names, table.names());
        for (int i = 0; i < rows.size(); i++) {
            assertEquals(rows.get(i), List.of(table.rows().get(i).cells()));
        }
    }

    @Test
    void aFileAlignedInAnotherWayIsSplitAtItsWideGaps() {
        Table table = read("%eval_id  metal       y\n1  mild steel  0.5\n2  oak  0.7\n");
        assertEquals("mild steel", table.cell(0, 1));
    }

    @Test
    void twoLongLabelsThatCanBeDividedInTwoWaysAreRefused() {
        String plain = line(List.of("1", "NO_ID", "oak", "zinc", "1"), "%-14s");
        String text = line(List.of("%eval_id", "interface", "metal", "finish", "y"), "%-14s")
                + plain.repeat(8)
                + line(List.of("9", "NO_ID", "stainless steel bar", "electropolished twice", "2"), "%-14s");
        String message = assertThrows(InputException.class, () -> read(text)).getMessage();
        assertTrue(message.contains("row 10") && message.contains("two ways"), message);
    }
}
