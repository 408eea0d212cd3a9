package dev.plumb.report;

import dev.plumb.io.storage.FileContent;
import dev.plumb.io.storage.Json;
import dev.plumb.problem.Text;
import dev.plumb.study.Study;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import org.apache.commons.text.StringEscapeUtils;

/** One offline HTML page. Every piece of text is escaped here, and the words are readable without scripts. */
public final class Page {
    private static final String ECHARTS = "/META-INF/resources/webjars/echarts/5.3.1/dist/echarts.min.js";

    /** The colour of a verdict. */
    public enum Tone {
        GOOD,
        CAUTION,
        BAD
    }

    private final String title;
    private String studied = "";
    private final StringBuilder body = new StringBuilder();
    private final List<Chart> charts = new ArrayList<>();

    public Page(String title) {
        this.title = title;
    }

    private Page element(String tag, String text) {
        body.append('<')
                .append(tag)
                .append('>')
                .append(StringEscapeUtils.escapeHtml4(Text.bare(text)))
                .append("</")
                .append(tag.split(" ", 2)[0])
                .append(">\n");
        return this;
    }

    /** Sets the line under the title that says what was studied. */
    public Page of(Study study) {
        studied = StudyText.of(study.resolved());
        return this;
    }

    public Page heading(String text) {
        return element("h2", text);
    }

    public Page paragraph(String text) {
        return element("p", text);
    }

    public Page verdict(Tone tone, String text) {
        return element("p class=\"" + tone.name().toLowerCase(Locale.ROOT) + "\"", text);
    }

    public Page list(List<String> items) {
        body.append("<ul>");
        items.forEach(item -> element("li", item));
        body.append("</ul>\n");
        return this;
    }

    public Page table(List<String> header, List<List<String>> rows) {
        body.append("<div class=\"table\"><table><tr>");
        header.forEach(cell -> element("th", cell));
        for (List<String> row : rows) {
            body.append("</tr><tr>");
            row.forEach(cell -> element("td", cell));
        }
        body.append("</tr></table></div>\n");
        return this;
    }

    /** A wide chart gets a row of its own. */
    public Page charts(List<Chart> group) {
        group.stream().filter(Chart::wide).forEach(chart -> row(List.of(chart)));
        return row(group.stream().filter(chart -> !chart.wide()).toList());
    }

    private Page row(List<Chart> group) {
        body.append("<div class=\"charts\">");
        for (Chart chart : group) {
            body.append(chart.wide() ? "<figure class=\"wide\">" : "<figure>");
            element("figcaption", chart.title());
            body.append("<div class=\"plot\"></div></figure>\n");
            charts.add(chart);
        }
        body.append("</div>\n");
        return this;
    }

    public FileContent file() {
        return FileContent.of(html().getBytes(StandardCharsets.UTF_8));
    }

    public String html() {
        // With no "<" in it, the data can neither end its script element nor open a comment.
        String data = Json.MAPPER.valueToTree(charts).toString().replace("<", "\\u003c");
        return "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">"
                + "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">"
                + "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; img-src data:; script-src 'unsafe-inline'; style-src 'unsafe-inline'\">"
                + "<title>" + StringEscapeUtils.escapeHtml4(title) + "</title><style>" + resource("report.css")
                + "</style></head>\n<body><h1>" + StringEscapeUtils.escapeHtml4(title) + "</h1>\n"
                + (studied.isEmpty() ? "" : "<p class=\"studied\">" + StringEscapeUtils.escapeHtml4(studied) + "</p>\n")
                + body
                + "<script type=\"application/json\" id=\"charts\">" + data + "</script>\n<script>" + resource(ECHARTS)
                + "</script>\n<script>" + resource("report.js") + "</script></body></html>\n";
    }

    private static String resource(String name) {
        try (InputStream in = Objects.requireNonNull(Page.class.getResourceAsStream(name), name)) {
            return new String(in.readAllBytes(), StandardCharsets.UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
