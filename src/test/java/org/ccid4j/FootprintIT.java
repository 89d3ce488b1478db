package org.ccid4j;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.File;
import java.nio.file.Path;
import java.util.List;
import java.util.spi.ToolProvider;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.xml.xpath.XPathFactory;
import org.ccid4j.sim.SimulatedCard;
import org.ccid4j.testing.Lab;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.xml.sax.InputSource;

/** What a small gateway needs: the size of the jars, a small heap, and a runtime with one module. */
class FootprintIT {
    private static final long SIZE_LIMIT = 2_500_000;
    private static final String REQUIRED =
            "/*/*[local-name()='dependencies']/*[not(*[local-name()='scope' or local-name()='optional'])]";

    /** Failsafe runs on the library's jar. */
    private static final List<Path> JARS = Stream.of(
                    System.getProperty("java.class.path").split(File.pathSeparator))
            .map(Path::of)
            .filter(entry -> entry.getFileName().toString().matches("(ccid4j|(lib)?usb4java|slf4j-api)-[0-9].*\\.jar"))
            .toList();

    private static Lab lab;

    @BeforeAll
    static void run(@TempDir Path folder) throws Exception {
        Path runtime = folder.resolve("runtime");
        assertEquals(
                0,
                ToolProvider.findFirst("jlink")
                        .orElseThrow()
                        .run(System.out, System.err, "--add-modules", "java.base", "--output", runtime.toString()));
        String jars = JARS.stream().map(Path::toString).collect(Collectors.joining(":"));

        lab = Lab.run("footprint", Lab.Card.ECHO, """
                small_java=('%s/bin/java' -Xmx16m)
                small() { "${small_java[@]}" -jar /run/lab/ccid4j-cli.jar --reader 072F:2200 "$@"; }
                echo 'blacklist pn533_usb' >/etc/modprobe.d/lab.conf

                sim_serve nfc acr122u:classic4k
                start_section bare "${small_java[@]}" -cp '%s:target/test-classes' org.ccid4j.usb.libusb.BareProgram
                wait_for_line bare watching
                sim_attach nfc; wait_for_line bare arrived
                sim_detach nfc; wait_for_line bare closed
                end_section bare

                sim_attach nfc
                section dump small tag dump /out/card.json
                start_section watch small watch --count 2
                wait_for_line watch 'card arrived'
                sim_send nfc tap ntag215
                end_section watch
                """.formatted(runtime, jars));
    }

    @Test
    void libraryAndRequiredDependencies_stayUnderTheLimit() throws Exception {
        assertEquals("2", inPom("count(" + REQUIRED + ")"), "usb4java and slf4j-api are all that is required");
        assertEquals("commons-lang3", inPom(REQUIRED + "//*[local-name()='exclusion']/*[local-name()='artifactId']"));
        assertEquals(10, JARS.size(), "ours, those two, and seven natives: " + JARS);

        long size = JARS.stream().mapToLong(jar -> jar.toFile().length()).sum();

        System.out.println("The library and its required dependencies: " + size + " bytes");
        assertTrue(size < SIZE_LIMIT, size + " bytes");
    }

    @Test
    void library_drivesReaders_withTheRequiredJarsAlone() {
        assertEquals(
                List.of(
                        "commons-lang3: null",
                        "listed through libusb: 1",
                        "listed: 1",
                        "distinct: 3 of 4",
                        "echo: CAFE9000",
                        "distinct: 5 of 6",
                        "watching",
                        "arrived: " + SimulatedCard.of("classic4k").uid(),
                        "detached",
                        "closed"),
                lab.section("bare").result().lines().toList());
    }

    @Test
    void watchAndDump_runInSixteenMegabytes_onJavaBaseAlone() throws Exception {
        lab.section("dump").result();
        SimulatedCard dumped = SimulatedCard.load(lab.file("card.json"));
        assertEquals(SimulatedCard.of("classic4k").memory(), dumped.memory());
        String events = lab.section("watch").result();
        assertTrue(events.contains(dumped.uid().toString()), events);
        assertTrue(events.contains(SimulatedCard.of("ntag215").uid().toString()), events);
    }

    private static String inPom(String path) throws Exception {
        return XPathFactory.newInstance().newXPath().evaluate(path, new InputSource("pom.xml"));
    }
}
