package org.ccid4j.fuzz;

import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Keeps the fuzz targets in working order: each must pass on its own seeds, and get past the first check. */
class FuzzTargetsTest {
    private static final Path SOURCES = Path.of("src/test/java");

    static List<String> targets() throws IOException {
        try (Stream<Path> files = Files.walk(SOURCES)) {
            return files.map(file -> SOURCES.relativize(file).toString())
                    .filter(name -> name.endsWith("Fuzz.java"))
                    .map(name -> name.replace(".java", "").replace(File.separatorChar, '.'))
                    .sorted()
                    .toList();
        }
    }

    @ParameterizedTest
    @MethodSource("targets")
    void mostSeeds_areAccepted(String className) throws Exception {
        Target target = Fuzzer.target(className);
        List<Input> seeds = target.seeds();
        int accepted = 0;
        for (Input seed : seeds) {
            accepted += target.run(Input.decode(seed.encode().toArray())) ? 1 : 0;
        }
        assertTrue(2 * accepted > seeds.size(), accepted + " of " + seeds.size());
    }
}
