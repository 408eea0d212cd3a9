package dev.plumb.io.table;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.plumb.problem.InputException;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Workbooks as other programs than Excel write them, built from the XML of ECMA-376. */
class WorkbookTest {
    private static Table read(String sheet, String strings) throws IOException {
        return read(sheet, strings, "");
    }

    private static Table read(String sheet, String strings, String settings) throws IOException {
        String relation =
                "<Relationship Id='%s' Type='http://schemas.openxmlformats.org/officeDocument/2006/relationships/%s' Target='%s'/>";
        Map<String, String> parts = Map.of(
                "_rels/.rels",
                        "<Relationships>" + relation.formatted("a", "officeDocument", "xl/workbook.xml")
                                + "</Relationships>",
                "xl/_rels/workbook.xml.rels",
                        "<Relationships>" + relation.formatted("b", "worksheet", "/xl/worksheets/sheet1.xml")
                                + relation.formatted("c", "sharedStrings", "sharedStrings.xml") + "</Relationships>",
                "xl/workbook.xml",
                        "<workbook xmlns:r='urn:r'><sheets><sheet name='runs' sheetId='1' r:id='b'/></sheets>"
                                + settings + "</workbook>",
                "xl/sharedStrings.xml", "<sst>" + strings + "</sst>",
                "xl/worksheets/sheet1.xml", "<worksheet>" + sheet + "</worksheet>");
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ZipOutputStream zip = new ZipOutputStream(bytes)) {
            for (Map.Entry<String, String> part : parts.entrySet()) {
                zip.putNextEntry(new ZipEntry(part.getKey()));
                zip.write(part.getValue().getBytes(StandardCharsets.UTF_8));
            }
        }
        return TableReader.parse(bytes.toByteArray(), "book");
    }

    @Test
    void aMergedCellCountsInEachReplicateAndAMergedTitleIsNoHeader() throws IOException {
        Table table =
                read("""
            <sheetData>
            <row r='1'><c r='A1' t='inlineStr'><is><t>Trial</t></is></c></row>
            <row r='2'><c r='A2' t='s'><v>0</v></c><c r='B2' t='s'><v>1</v></c></row>
            <row r='3'><c r='A3'><v>1.125</v></c><c r='B3'><v>7</v></c></row>
            <row r='4'><c r='A4' s='1'/><c r='B4'><f>B3+1</f><v>8</v></c></row>
            <row r='5'><c r='B5'><v>9</v></c></row>
            <row r='6'><c r='A6'><v>2E-3</v></c><c r='B6' t='e'><v>#DIV/0!</v></c></row>
            </sheetData><mergeCells><mergeCell ref='A1:B1'/><mergeCell ref='A3:A5'/></mergeCells>
            """, "<si><r><t>wi</t></r><r><t>dth</t></r><rPh><t>haba</t></rPh></si><si><t>y_x000D_</t></si>");
        assertEquals(List.of("width", "y"), table.names());
        assertArrayEquals(new double[] {1.125, 1.125, 1.125, 0.002}, table.numbers(0));
        assertArrayEquals(new double[] {7, 8, 9, Double.NaN}, table.numbers(1));
    }

    private static Table withFormulas(String first, String second, boolean calculateOnOpening) throws IOException {
        return read("""
            <sheetData>
            <row r='2'><c r='Z2' t='str'><v>x</v></c><c t='str'><v>y</v></c></row>
            <row r='3'><c r='Z3'><v>1</v></c>%s</row>
            <row r='4'><c r='Z4'><v>2</v></c>%s</row>
            </sheetData>
            """.formatted(first, second), "", calculateOnOpening ? "<calcPr fullCalcOnLoad='1'/>" : "");
    }

    @ParameterizedTest
    @ValueSource(strings = {"<c><f>Z3</f><v/></c>", "<c t='str'><f>Z3</f></c>", "<c><f>Z3</f><v>0</v></c>"})
    void aFormulaThatWasNeverCalculatedIsRefusedIfItsColumnIsUsed(String cell) throws IOException {
        Table table = withFormulas("<c><v>5</v></c>", cell, true);
        assertArrayEquals(new double[] {1, 2}, table.numbers(0));
        String message =
                assertThrows(InputException.class, () -> table.numbers(1)).getMessage();
        assertTrue(message.contains("sheet 'runs', cell AA4") && message.contains("recalculate"), message);
    }

    @Test
    void aCalculatedFormulaMayGiveZeroOrEmptyText() throws IOException {
        String zero = "<c><f>Z3-1</f><v>0</v></c>";
        assertArrayEquals(new double[] {0, 0}, withFormulas(zero, zero, false).numbers(1));
        assertArrayEquals(
                new double[] {0, Double.NaN},
                withFormulas(zero, "<c t='str'><f>T(Z4)</f><v></v></c>", true).numbers(1));
    }

    @Test
    void referencesAreOptionalAndADateMayBeText() throws IOException {
        Table table = read("""
            <sheetData>
            <row><c t='str'><v>when</v></c><c t='str'><v>x</v></c><c t='str'><v>y</v></c></row>
            <row><c t='d'><v>2026-01-02T00:00:00</v></c><c/><c><v>3</v></c></row>
            <row r='7'><c r='B7'><v>4</v></c><c t='b'><v>1</v></c></row>
            </sheetData>
            """, "");
        assertEquals("2026-01-02T00:00:00", table.cell(0, 0));
        assertArrayEquals(new double[] {Double.NaN, 4}, table.numbers(1));
        assertArrayEquals(new double[] {3, 1}, table.numbers(2));
        assertEquals(7, table.rows().get(1).number());
    }
}
