package org.ccid4j.testing;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import org.ccid4j.Bytes;

/** The ATRs of real cards that pcsc-tools collects. */
public final class KnownAtrs {
    private static final Path LIST = Path.of("/usr/share/pcsc/smartcard_list.txt");
    private static final Pattern LITERAL = Pattern.compile("\\p{XDigit}{2}( \\p{XDigit}{2})*");

    private KnownAtrs() {}

    /** Those that are no patterns. Without pcsc-tools the test is skipped. */
    public static List<Bytes> all() throws IOException {
        assumeTrue(Files.exists(LIST), "pcsc-tools is not installed");
        return Files.readAllLines(LIST, StandardCharsets.ISO_8859_1).stream()
                .map(String::stripTrailing)
                .filter(LITERAL.asMatchPredicate())
                .map(Bytes::hex)
                .toList();
    }
}
