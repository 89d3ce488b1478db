package org.ccid4j.usb.libusb;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.ccid4j.NativeLibraryException;
import org.ccid4j.reader.Readers;
import org.ccid4j.sim.SimulatedCard;
import org.ccid4j.sim.Simulator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Real failures of the loader, each in a JVM of its own. A noexec directory takes a mount, and is in the lab. */
@EnabledOnOs(value = OS.LINUX, architectures = "amd64")
class NativeLibraryTest {
    private static final String LIBRARY = "org/usb4java/linux-%s/libusb4java.so";

    @TempDir
    private Path folder;

    /** Prints what listing twice fails with, then a UID from the simulator. */
    static final class Probe {
        private Probe() {}

        public static void main(String[] args) throws Exception {
            for (int i = 0; i < 2; i++) {
                try (Readers readers = Readers.usb()) {
                    System.out.println(readers.list());
                } catch (NativeLibraryException e) {
                    System.out.println(e.getMessage());
                }
            }
            try (Readers readers = Readers.of(Simulator.of("acr122u:classic1k"))) {
                System.out.println(readers.open().slot().connect().uid());
            }
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"arm", "aarch64"})
    void libraryOfAnotherCpu_isAWrongAbi(String cpu) throws Exception {
        Files.write(installed(), shipped(cpu));
        assertFailsWith("it has the wrong ABI for this JVM (Linux on amd64)");
    }

    @Test
    void missingDependency_isNamed() throws Exception {
        String library = new String(shipped("x86-64"), StandardCharsets.ISO_8859_1);
        Files.writeString(installed(), library.replace("libc.so.6", "libq.so.6"), StandardCharsets.ISO_8859_1);
        assertTrue(assertFailsWith("a library that it depends on is missing").contains("libq.so.6"));
    }

    @Test
    void platformWithNoLibrary_isNamed() throws Exception {
        assertFailsWith("there is none for Linux on riscv64", "-Dos.arch=riscv64");
    }

    /** Root may write anywhere but in /proc. */
    @Test
    void temporaryDirectoryThatTakesNoFile_isNamed() throws Exception {
        assertFailsWith("it cannot be unpacked into /proc, which is read-only", "-Djava.io.tmpdir=/proc");
    }

    @Test
    void libraryInstalledAsAFile_needsNoTemporaryDirectory() throws Exception {
        Files.write(installed(), shipped("x86-64"));
        assertTrue(probe("-Djava.io.tmpdir=/proc").get(0).startsWith("["));
    }

    private String assertFailsWith(String cause, String... options) throws Exception {
        List<String> lines = probe(options);
        assertTrue(lines.get(0).contains(cause), lines.get(0));
        assertEquals(List.of(lines.get(0), SimulatedCard.of("classic1k").uid().toString()), lines.subList(1, 3));
        return lines.get(0);
    }

    private List<String> probe(String... options) throws Exception {
        String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
        String classPath = folder + File.pathSeparator + System.getProperty("java.class.path");
        List<String> command = new ArrayList<>(List.of(java, "-XX:TieredStopAtLevel=1", "-cp", classPath));
        command.addAll(List.of(options));
        command.add(Probe.class.getName());
        Process process = new ProcessBuilder(command)
                .redirectError(folder.resolve("errors").toFile())
                .start();
        List<String> lines = process.inputReader().lines().toList();
        assertEquals(0, process.waitFor(), Files.readString(folder.resolve("errors")));
        return lines;
    }

    private Path installed() throws IOException {
        Path file = folder.resolve(LIBRARY.formatted("x86-64"));
        Files.createDirectories(file.getParent());
        return file;
    }

    private static byte[] shipped(String cpu) throws IOException {
        try (InputStream library = ClassLoader.getSystemResourceAsStream(LIBRARY.formatted(cpu))) {
            return library.readAllBytes();
        }
    }
}
