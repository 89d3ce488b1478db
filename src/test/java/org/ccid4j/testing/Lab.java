package org.ccid4j.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Locale;

/** A job that has run on a real kernel in QEMU. src/test/lab/README.md lists what a job can call. */
public final class Lab {
    private static final Duration DEFAULT_LIMIT = Duration.ofMinutes(15);

    private final Path folder;

    /** What QEMU's own reader holds. With NONE there is no such reader. */
    public enum Card {
        NONE,
        CERTIFICATES,
        ECHO
    }

    /** What one command of the job printed. The exit code is -1 if it was still running at the end. */
    public record Section(String name, int exitCode, String out, String err) {
        public List<String> lines() {
            return out.lines().toList();
        }

        /** The trimmed output of a command that must have succeeded. */
        public String result() {
            assertEquals(0, exitCode, this::toString);
            return out.strip();
        }

        /** The errors of a command that must have ended with {@code expectedExitCode}. */
        public String failure(int expectedExitCode) {
            assertEquals(expectedExitCode, exitCode, this::toString);
            return err.strip();
        }
    }

    private Lab(Path folder) {
        this.folder = folder;
    }

    /** Runs the Bash script {@code job}, which must end with status 0, and keeps its files in target/lab/NAME. */
    public static Lab run(String name, Card card, String job) throws IOException, InterruptedException {
        return run(name, card, DEFAULT_LIMIT, job);
    }

    public static Lab run(String name, Card card, Duration limit, String job) throws IOException, InterruptedException {
        Path folder = Files.createDirectories(Path.of("target", "lab", name));
        Path script = Files.writeString(folder.resolveSibling(name + ".sh"), job);
        Path log = folder.resolve("lab.log");
        ProcessBuilder builder = new ProcessBuilder(
                        "bash",
                        "src/test/lab/usb-lab",
                        "--card",
                        card.name().toLowerCase(Locale.ROOT),
                        "--timeout",
                        String.valueOf(limit.toSeconds()),
                        script.toString(),
                        folder.toString())
                .redirectErrorStream(true)
                .redirectOutput(log.toFile());
        builder.environment().put("LAB_CLASSPATH", System.getProperty("java.class.path"));
        Process process = builder.start();
        try {
            assertEquals(0, process.waitFor(), () -> "The job failed; see " + folder + "\n" + read(log));
        } finally {
            process.destroy();
        }
        return new Lab(folder);
    }

    public Section section(String name) {
        Path out = file("sections/" + name + ".out");
        assertTrue(Files.exists(out), () -> "The job has no section " + name + "; see " + folder);
        Path status = file("sections/" + name + ".status");
        int exitCode = Files.exists(status) ? Integer.parseInt(read(status).strip()) : -1;
        return new Section(name, exitCode, read(out), read(file("sections/" + name + ".err")));
    }

    /** What the job printed outside its sections. */
    public String output() {
        return read(file("job.log"));
    }

    /** A file that the job wrote under /out. */
    public Path file(String name) {
        return folder.resolve(name);
    }

    private static String read(Path file) {
        try {
            return new String(Files.readAllBytes(file), UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
