package org.ccid4j.qa;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.ccid4j.ReaderException;
import org.ccid4j.reader.ReaderInfo;
import org.jspecify.annotations.Nullable;

/** The results of a script or of a conformance run. */
public final class Report {
    private final Source source;
    private final String reader;
    private final List<Result> results;
    private final @Nullable ReaderException error;

    enum Source {
        SCRIPT,
        CONFORMANCE
    }

    Report(Source source, ReaderInfo reader, List<Result> results, @Nullable ReaderException error) {
        this.source = source;
        this.reader = reader.toString();
        this.results = List.copyOf(results);
        this.error = error;
    }

    /** The name and port of the reader that was tested. */
    public String reader() {
        return reader;
    }

    public List<Result> results() {
        return results;
    }

    public int count(Verdict verdict) {
        return (int)
                results.stream().filter(result -> result.verdict() == verdict).count();
    }

    /** What cut the run short, such as an unplugged reader. What had not run by then is skipped. */
    public Optional<ReaderException> error() {
        return Optional.ofNullable(error);
    }

    /** Whether the run came to its end, and nothing failed. */
    public boolean passed() {
        return error == null && count(Verdict.FAIL) == 0;
    }

    /** Such as "41 passed, 1 failed, 2 known quirks, 9 skipped". */
    public String summary() {
        int quirks = count(Verdict.KNOWN_QUIRK);
        String known = source == Source.SCRIPT ? "" : quirks + (quirks == 1 ? " known quirk, " : " known quirks, ");
        return count(Verdict.PASS) + " passed, " + count(Verdict.FAIL) + " failed, " + known + count(Verdict.SKIPPED)
                + " skipped";
    }

    /** The report as CI servers read it. A script's commands are left out, since they may hold keys. */
    public String toJUnitXml() {
        return new JUnitXml(this, source == Source.CONFORMANCE).document();
    }

    /** The whole report, for people. */
    @Override
    public String toString() {
        StringBuilder text = new StringBuilder(reader).append('\n');
        groups().forEach((group, members) -> {
            text.append('\n').append(group).append('\n');
            members.forEach(result -> text.append(result).append('\n'));
        });
        return text.append('\n').append(summary()).toString();
    }

    Map<String, List<Result>> groups() {
        return results.stream().collect(Collectors.groupingBy(Result::group, LinkedHashMap::new, Collectors.toList()));
    }
}
