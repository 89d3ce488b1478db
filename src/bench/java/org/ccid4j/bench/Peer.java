package org.ccid4j.bench;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** A process that carries out one line of input at a time, and answers with the nanoseconds that it took. */
class Peer implements AutoCloseable {
    private static final Duration QUIET = Duration.ofMillis(200);

    private final String name;
    private final Process process;
    private final BufferedReader answers;
    private final PrintStream orders;

    Peer(String name, List<String> command) throws IOException {
        this.name = name;
        process = new ProcessBuilder(command)
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start();
        answers = process.inputReader();
        orders = new PrintStream(process.getOutputStream(), true, StandardCharsets.UTF_8);
    }

    static Peer ccid4j() throws IOException {
        return new Peer("ccid4j", java(PcscClient.class.getName(), "ccid4j"));
    }

    /** A JVM with its default options, as a user's program has. */
    static List<String> java(String... arguments) {
        List<String> command = new ArrayList<>(List.of("java", "-cp", System.getProperty("java.class.path")));
        command.addAll(List.of(arguments));
        return command;
    }

    /** Takes the reader whose name has a match of {@code reader}. The providers name some readers differently. */
    void take(String reader) throws IOException {
        ask("open " + reader);
    }

    /** Frees the reader for the next peer, and stays warm. */
    void release() throws IOException, InterruptedException {
        ask("close");
    }

    /** The guest has one CPU, so a JIT compiler that is still at work would slow whatever is measured next. */
    void awaitQuiet() throws InterruptedException {
        Duration before;
        do {
            before = cpuTime();
            Thread.sleep(QUIET.toMillis());
        } while (cpuTime().minus(before).compareTo(QUIET.dividedBy(5)) > 0);
    }

    private Duration cpuTime() {
        return process.info().totalCpuDuration().orElseThrow();
    }

    /** The process that talks to the reader. */
    long driverPid() {
        return process.pid();
    }

    long ask(String order) throws IOException {
        tell(order);
        return answer();
    }

    void tell(String order) {
        orders.println(order);
    }

    long answer() throws IOException {
        String line = answers.readLine();
        if (line == null) {
            throw new IOException(name + " has ended");
        }
        return Long.parseLong(line);
    }

    @Override
    public void close() {
        process.destroy();
        process.onExit().join();
    }

    @Override
    public String toString() {
        return name;
    }
}
