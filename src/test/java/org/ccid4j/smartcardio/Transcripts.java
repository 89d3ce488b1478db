package org.ccid4j.smartcardio;

import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What {@link Scenario} prints on SunPCSC, and where the docs say that ours departs from it. */
final class Transcripts {
    private static final String ARROW = " => ";
    private static final Pattern DIFFERENCE =
            Pattern.compile("\\| ([^|]+) \\| `([^`]+)` \\| `([^`]+)` \\| [^|]{20,} \\|");

    private Transcripts() {}

    /** Recorded by {@link SunPcscIT}, which checks that it still holds. */
    static List<String> recorded() throws IOException {
        return Files.readAllLines(Path.of("src/test/resources/org/ccid4j/smartcardio/sunpcsc.txt"));
    }

    /** {@code sunPcsc} with each row of the docs' table applied. A row needs a reason, and must fit a line. */
    static List<String> withDocumentedDifferences(List<String> sunPcsc) throws IOException {
        List<String> expected = new ArrayList<>(sunPcsc);
        List<String> page = Files.readAllLines(Path.of("docs/smartcardio.md"));
        for (String line : page.subList(page.indexOf("## Differences from SunPCSC"), page.size())) {
            Matcher row = DIFFERENCE.matcher(line);
            if (row.matches()) {
                int index = expected.indexOf(row.group(1) + ARROW + row.group(2));
                assertTrue(index >= 0, () -> "SunPCSC did not do this: " + line);
                expected.set(index, row.group(1) + ARROW + row.group(3));
            }
        }
        return expected;
    }
}
