package dev.plumb.io.table;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.plumb.io.table.Numbers.Limit;
import dev.plumb.io.table.Numbers.Side;
import dev.plumb.problem.InputException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Cells that stand for a number without being one. */
class NumbersTest {
    private static Table read(String text) {
        return TableReader.parse(text.getBytes(StandardCharsets.UTF_8), "t");
    }

    @ParameterizedTest
    @CsvSource({">1000,ABOVE,1000", ">= 1e3,ABOVE,1000", "≥1000,ABOVE,1000", "<0.05,BELOW,0.05", "≤ −.5,BELOW,-0.5"})
    void aLimitHasASideAndAValueButIsNoNumber(String cell, Side side, double value) {
        assertEquals(Optional.of(new Limit(side, value)), Numbers.limit(cell));
        assertTrue(Numbers.parse(cell).isEmpty());
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "5", ">", "<NA>", ">true", "<-", ">-inf", ">>5", "<5 mm"})
    void otherCellsAreNoLimits(String cell) {
        assertEquals(Optional.empty(), Numbers.limit(cell));
    }

    @Test
    void aLimitFollowsTheTablesDecimalMarkAndCanShowIt() {
        Table table = read("x;y;life\n1,250;≤ 0,05;>1.000,5\n2,500;3;7\n");
        assertEquals(Optional.of(new Limit(Side.BELOW, 0.05)), Numbers.limit(table.cell(0, 1)));
        assertEquals(Optional.of(new Limit(Side.ABOVE, 1000.5)), Numbers.limit(table.cell(0, 2)));
        assertArrayEquals(
                new double[] {1.25, 2.5}, read("x\ty\n1,250\t<0,05\n2,500\t3\n").numbers(0));
        assertThrows(InputException.class, () -> read("x\ty\n1\t>1,000\n2\t3\n").requireUsable(1));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "kind,y,z\n-,<1,-\nb,2,3\nc,4,5\n",
                "kind,y,z\n,mm,s\na,<1,>9\nb,<1,>9\nc,<1,>9\n",
                "kind  y  z\na  < 1  > 9\nb  2  3\nc  4  5\n"
            })
    void aRowWithLimitsIsNeitherAHeaderNorUnits(String text) {
        Table table = read(text);
        assertEquals(List.of("kind", "y", "z"), table.names());
        assertEquals(3, table.size());
        assertEquals(Optional.of(new Limit(Side.BELOW, 1)), Numbers.limit(table.cell(0, 1)));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "NaN",
                "-nan(ind)",
                "-Infinity",
                "1e999",
                "FAILED",
                "****",
                "#DIV/0!",
                "#NUM!",
                "#VALUE!",
                "1.#IND"
            })
    void someMarksSayThatARunFailed(String cell) {
        assertTrue(Numbers.marksFailure(cell));
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "NA", "n/a", "#N/A", "null", "None", "-", "?", "3", "steel", ">5"})
    void othersDoNot(String cell) {
        assertFalse(Numbers.marksFailure(cell));
    }
}
