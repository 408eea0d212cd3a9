package dev.plumb.io.table;

import dev.plumb.problem.InputException;
import java.io.IOException;
import java.io.InputStream;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.apache.commons.compress.utils.SeekableInMemoryByteChannel;

/** The parts of an xlsx file that hold its cells: ECMA-376 part 1, section 18. */
final class Workbook {
    /** Is told of each element as it starts. */
    @FunctionalInterface
    interface Visitor {
        void start(String name, XMLStreamReader xml) throws XMLStreamException;
    }

    private record Link(String type, String target) {}

    private final ZipFile zip;
    private final String source;

    private Workbook(ZipFile zip, String source) {
        this.zip = zip;
        this.source = source;
    }

    /** The visible sheets, by name. */
    static Map<String, Sheet> sheets(byte[] bytes, String source) {
        try (ZipFile zip = new ZipFile(new SeekableInMemoryByteChannel(bytes))) {
            return new Workbook(zip, source).sheets();
        } catch (InputException e) {
            throw e;
        } catch (IOException | XMLStreamException | RuntimeException e) {
            throw new InputException(source + " is damaged or is not an xlsx workbook", e);
        }
    }

    private Map<String, Sheet> sheets() throws IOException, XMLStreamException {
        String book = target(links(""), "/officeDocument").orElseThrow();
        Map<String, Link> links = links(book);
        List<String> strings = new ArrayList<>();
        for (String part : target(links, "/sharedStrings").stream().toList()) {
            visit(part, (name, xml) -> {
                if (name.equals("si")) {
                    strings.add(content(xml).text());
                }
            });
        }
        Map<String, Link> visible = new LinkedHashMap<>();
        List<String> recalculation = new ArrayList<>();
        visit(book, (name, xml) -> {
            if (name.equals("calcPr")) {
                recalculation.add(attribute(xml, "fullCalcOnLoad"));
            }
            if (name.equals("sheet") && attribute(xml, "state").matches("|visible")) {
                visible.put(attribute(xml, "name"), Objects.requireNonNull(links.get(attribute(xml, "id"))));
            }
        });
        Map<String, Sheet> sheets = new LinkedHashMap<>();
        for (Map.Entry<String, Link> entry : visible.entrySet()) {
            Sheet sheet = new Sheet(strings, source);
            visit(entry.getValue().target(), sheet::start);
            if (recalculation.contains("1") || recalculation.contains("true")) {
                sheet.distrustZeros();
            }
            sheets.put(entry.getKey(), sheet);
        }
        return sheets;
    }

    private static Optional<String> target(Map<String, Link> links, String type) {
        return links.values().stream()
                .filter(link -> link.type().endsWith(type))
                .map(Link::target)
                .findFirst();
    }

    /** The other parts that a part refers to, by their ids. */
    private Map<String, Link> links(String part) throws IOException, XMLStreamException {
        String folder = part.substring(0, part.lastIndexOf('/') + 1);
        Map<String, Link> links = new HashMap<>();
        visit(folder + "_rels/" + part.substring(folder.length()) + ".rels", (name, xml) -> {
            String target = attribute(xml, "Target");
            links.put(
                    attribute(xml, "Id"),
                    new Link(attribute(xml, "Type"), target.startsWith("/") ? target.substring(1) : folder + target));
        });
        return links;
    }

    private void visit(String part, Visitor visitor) throws IOException, XMLStreamException {
        ZipArchiveEntry entry = Collections.list(zip.getEntries()).stream()
                .filter(one -> one.getName().replace('\\', '/').equalsIgnoreCase(part))
                .findFirst()
                .orElseThrow();
        XMLInputFactory factory = XMLInputFactory.newDefaultFactory();
        factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
        // A small zip can unpack to any size, so each part is checked against the heap. It is decoded here, because the
        // parser would print its own complaint.
        try (InputStream in = zip.getInputStream(entry)) {
            XMLStreamReader xml = factory.createXMLStreamReader(
                    new StringReader(TextDecoder.decode(TableReader.bounded(in, source), source)));
            while (xml.hasNext()) {
                if (xml.next() == XMLStreamConstants.START_ELEMENT) {
                    visitor.start(xml.getLocalName(), xml);
                }
            }
        }
    }

    /** An attribute in any namespace; empty if there is none. */
    static String attribute(XMLStreamReader xml, String name) {
        return Objects.requireNonNullElse(xml.getAttributeValue(null, name), "");
    }

    /**
     * What a cell or a string holds.
     *
     * @param text its value or its runs of text, without any formula or phonetic guide
     * @param stored whether it has any, even an empty one
     */
    record Content(String text, boolean stored, boolean formula) {}

    /** Reads on to the end of a cell or a string. */
    static Content content(XMLStreamReader xml) throws XMLStreamException {
        String own = xml.getLocalName();
        StringBuilder text = new StringBuilder();
        boolean phonetic = false;
        boolean stored = false;
        boolean formula = false;
        while (xml.next() != XMLStreamConstants.END_ELEMENT
                || !xml.getLocalName().equals(own)) {
            String name = xml.hasName() ? xml.getLocalName() : "";
            formula |= name.equals("f");
            if (name.equals("rPh")) {
                phonetic = xml.isStartElement();
            } else if (xml.isStartElement() && !phonetic && (name.equals("v") || name.equals("t"))) {
                text.append(xml.getElementText());
                stored = true;
            }
        }
        return new Content(text.toString(), stored, formula);
    }
}
