package org.ccid4j.qa;

import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.ccid4j.ReaderException;
import org.ccid4j.internal.Text;

/** Writes a report in the format of Ant's JUnit task: a suite for each group, and a case for each result. */
final class JUnitXml {
    private final StringBuilder xml = new StringBuilder("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
    private final Report report;
    private final boolean showsFrames;

    JUnitXml(Report report, boolean showsFrames) {
        this.report = report;
        this.showsFrames = showsFrames;
    }

    String document() {
        // A run that was cut short must not look green, even if nothing had failed by then.
        Optional<ReaderException> error = report.error().filter(cause -> report.count(Verdict.FAIL) == 0);
        xml.append("<testsuites").append(attribute("name", report.reader()));
        xml.append(totals(report.results(), error.isPresent() ? 1 : 0)).append(">\n");
        report.groups().forEach(this::suite);
        error.ifPresent(this::errorSuite);
        return xml.append("</testsuites>\n").toString();
    }

    private void suite(String group, List<Result> results) {
        long skipped = count(results, Verdict.SKIPPED) + count(results, Verdict.KNOWN_QUIRK);
        xml.append("  <testsuite").append(attribute("name", group)).append(totals(results, 0));
        xml.append(attribute("skipped", skipped)).append(">\n");
        results.forEach(this::testCase);
        xml.append("  </testsuite>\n");
    }

    private void errorSuite(ReaderException error) {
        xml.append("  <testsuite name=\"run\"").append(totals(List.of(), 1)).append(" skipped=\"0\">\n");
        xml.append("    <testcase classname=\"run\" name=\"complete\" time=\"0\">\n");
        xml.append("      <error").append(attribute("message", String.valueOf(error.getMessage())));
        xml.append("/>\n    </testcase>\n  </testsuite>\n");
    }

    private void testCase(Result result) {
        xml.append("    <testcase").append(attribute("classname", result.group()));
        xml.append(attribute("name", result.name())).append(attribute("time", seconds(result.duration())));
        if (result.verdict() == Verdict.PASS) {
            xml.append("/>\n");
            return;
        }
        String element = result.verdict() == Verdict.FAIL ? "failure" : "skipped";
        String prefix = result.verdict() == Verdict.KNOWN_QUIRK ? "Known quirk: " : "";
        xml.append(">\n      <").append(element).append(attribute("message", prefix + result.detail()));
        xml.append('>').append(escape(result.rule()));
        if (showsFrames) {
            result.frames().forEach(frame -> xml.append('\n').append(escape(frame.toString())));
        }
        xml.append("</").append(element).append(">\n    </testcase>\n");
    }

    private static String totals(List<Result> results, int errors) {
        Duration time = results.stream().map(Result::duration).reduce(Duration.ZERO, Duration::plus);
        return attribute("tests", results.size() + errors)
                + attribute("failures", count(results, Verdict.FAIL))
                + attribute("errors", errors)
                + attribute("time", seconds(time));
    }

    private static long count(List<Result> results, Verdict verdict) {
        return results.stream().filter(result -> result.verdict() == verdict).count();
    }

    private static String seconds(Duration time) {
        return String.format(Locale.ROOT, "%.3f", time.toNanos() / 1e9);
    }

    private static String attribute(String name, Object value) {
        return " " + name + "=\"" + escape(value.toString()) + "\"";
    }

    /** What XML 1.0 forbids even as a reference is spelt out first. The rest is ASCII, so no charset can harm it. */
    private static String escape(String text) {
        StringBuilder safe = new StringBuilder();
        Text.printable(text).codePoints().forEach(c -> {
            switch (c) {
                case '&' -> safe.append("&amp;");
                case '<' -> safe.append("&lt;");
                case '>' -> safe.append("&gt;");
                case '"' -> safe.append("&quot;");
                default -> safe.append(c <= '~' ? Character.toString(c) : "&#" + c + ";");
            }
        });
        return safe.toString();
    }
}
