package org.ccid4j.testing;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.file.Path;

/** Other people's files, which the project may read in tests but not ship. */
public final class Corpus {
    private Corpus() {}

    /** A file under the folder that {@code -Dccid4j.corpus} names. Without that property the test is skipped. */
    public static Path file(String relativePath) {
        String folder = System.getProperty("ccid4j.corpus", "");
        assumeTrue(!folder.isEmpty(), "ccid4j.corpus is not set");
        return Path.of(folder, relativePath);
    }
}
