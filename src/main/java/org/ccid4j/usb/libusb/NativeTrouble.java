package org.ccid4j.usb.libusb;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.stream.Stream;
import org.ccid4j.internal.Text;

/** Puts into words why usb4java's native library did not load, and what to do. */
final class NativeTrouble {
    private static final String OWN_BUILD = "build libusb4java for this platform and put it on the class path, ahead of"
            + " the jars, as org/usb4java/<os>-<arch>/libusb4java.so (see native-notes)";
    private static final String OTHER_TEMP = "Start Java with -Djava.io.tmpdir=DIR, naming a directory that is writable"
            + " and allows execution; for the ccid command, put that option into JDK_JAVA_OPTIONS";

    private NativeTrouble() {}

    static String explain(Throwable failure) {
        Throwable reported = failure.getMessage() == null && failure.getCause() != null ? failure.getCause() : failure;
        String detail = String.valueOf(reported.getMessage());
        return "Cannot load usb4java's native library: " + causeAndCure(reported, detail.toLowerCase(Locale.ROOT))
                + ". The simulator and USB/IP work without it. The loader said: " + Text.printable(detail);
    }

    private static String causeAndCure(Throwable failure, String detail) {
        String temp = System.getProperty("java.io.tmpdir");
        String platform = System.getProperty("os.name") + " on " + System.getProperty("os.arch");
        if (failure instanceof NoClassDefFoundError && !detail.contains("could not initialize")) {
            return "usb4java is not on the class path. Add org.usb4java:usb4java:1.3.0 with its dependencies";
        }
        if (mentions(detail, "not found in classpath", "unable to determine")) {
            return "there is none for " + platform + " on the class path. usb4java has one for Linux (x86, x86-64,"
                    + " ARM, AArch64), Windows (x86, x86-64) and macOS (x86-64). Use such a JVM, or " + OWN_BUILD;
        }
        if (mentions(detail, "unable to create temporary", "unable to extract")) {
            return "it cannot be unpacked into " + temp + ", which is read-only, full or missing. " + OTHER_TEMP;
        }
        if (mentions(detail, "failed to map segment", "operation not permitted", "permission denied")) {
            return "it was unpacked into " + temp + ", which is mounted noexec or barred by a security policy. "
                    + OTHER_TEMP;
        }
        if (mentions(detail, "already loaded in another classloader")) {
            return "another class loader has it. Load usb4java from one class loader that all its users share";
        }
        if (mentions(detail, "ld-linux", "glibc_", "error relocating") || runsOnMusl()) {
            return "it needs glibc 2.17 or later, which this system lacks. Use a glibc-based system or image, or "
                    + OWN_BUILD;
        }
        if (mentions(
                detail,
                "elf class",
                "elf header",
                "elf file",
                "possible cause",
                "architecture",
                "-bit",
                "file too short")) {
            return "it has the wrong ABI for this JVM (" + platform + "). On 32-bit ARM use a hard-float JVM; else "
                    + OWN_BUILD;
        }
        if (mentions(detail, "cannot open shared object", "dependent libraries", "library not loaded")) {
            return "a library that it depends on is missing, or it has the wrong ABI for this JVM (" + platform
                    + "). Install what the loader names, or " + OWN_BUILD;
        }
        return "it does not run on " + platform + ". Check the loader's words, or " + OWN_BUILD;
    }

    private static boolean mentions(String detail, String... phrases) {
        return Stream.of(phrases).anyMatch(detail::contains);
    }

    private static boolean runsOnMusl() {
        try (Stream<String> mappings = Files.lines(Path.of("/proc/self/maps"))) {
            return mappings.anyMatch(mapping -> mapping.contains("/ld-musl-"));
        } catch (IOException | UncheckedIOException e) {
            return false;
        }
    }
}
