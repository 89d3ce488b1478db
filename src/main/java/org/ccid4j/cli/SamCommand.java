package org.ccid4j.cli;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedInputStream;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.ccid4j.Bytes;
import org.ccid4j.NotSupportedException;
import org.ccid4j.ReaderException;
import org.ccid4j.acs.Acos6Sam;
import org.ccid4j.ccid.SlotKind;
import org.ccid4j.reader.Slot;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        description = "Run commands of an ACOS6-SAM. With no step, list the SAM sockets.",
        footer = "%nThe SAM forgets its keys when ccid ends, so give the steps one after another:%n"
                + "  ccid sam select 1100 load-bulk-key local:1 encrypt --key bulk 0011223344556677%n"
                + "A KEY is local:N or global:N. The SAM is in the first socket, unless --slot names another.",
        subcommandsRepeatable = true,
        subcommands = {
            SamKeySteps.Select.class,
            SamKeySteps.Apdu.class,
            SamKeySteps.GenerateKey.class,
            SamKeySteps.Diversify.class,
            SamKeySteps.LoadBulkKey.class,
            SamKeySteps.LoadVector.class,
            SamKeySteps.Encrypt.class,
            SamKeySteps.Decrypt.class,
            SamKeySteps.SecretCode.class,
            SamCardSteps.PrepareAuthentication.class,
            SamCardSteps.VerifyAuthentication.class,
            SamCardSteps.VerifyInquireAccount.class,
            SamCardSteps.PrepareTransaction.class,
            SamCardSteps.VerifyDebitCertificate.class,
            SamCardSteps.GetKey.class,
            SamCardSteps.GetPlusKey.class,
            SamCardSteps.GetDesfireKey.class
        })
final class SamCommand implements Action {
    private static final int MAX_LINE = 4096;
    private static final int UTF_16_MARK = 0xFE;

    @Option(
            names = "--stdin",
            description = "Then read steps from standard input, and answer each line before reading the next."
                    + " A mutual authentication needs this.")
    private boolean fromInput;

    /** A step whose words have been checked. */
    private record Checked(String name, SamStep.Call call) {}

    @Override
    public void run(Context context) throws IOException {
        run(context, List.of());
    }

    void run(Context context, List<CommandLine.ParseResult> words) throws IOException {
        if (words.isEmpty() && !fromInput) {
            listSockets(context);
            return;
        }
        List<Checked> steps = check(words);
        Slot socket = context.options().slot == null ? sockets(context).get(0) : context.slot();
        Acos6Sam sam = Acos6Sam.of(socket.connect());
        perform(steps, sam, context.output());
        if (fromInput) {
            BufferedReader input = decode(context.terminal().in());
            for (String line = nextLine(input); line != null; line = nextLine(input)) {
                perform(check(parse(line)), sam, context.output());
            }
        }
    }

    private static List<Checked> check(List<CommandLine.ParseResult> words) throws ReaderException {
        List<Checked> steps = new ArrayList<>();
        for (CommandLine.ParseResult step : words) {
            steps.add(new Checked(
                    step.commandSpec().name(), ((SamStep) step.commandSpec().userObject()).checkedCall()));
        }
        return steps;
    }

    /** What earlier steps gave is printed even if a later one fails. */
    private static void perform(List<Checked> steps, Acos6Sam sam, Output output) throws ReaderException {
        List<JsonObject> results = new ArrayList<>();
        try {
            for (Checked step : steps) {
                Bytes result = step.call().on(sam);
                output.line(result.isEmpty() ? "ok" : result.toString());
                results.add(JsonObject.of("step", step.name()).with("result", result));
            }
        } finally {
            if (!results.isEmpty()) {
                output.json(results);
            }
        }
    }

    private static List<CommandLine.ParseResult> parse(String line) {
        String words = line.replace("\uFEFF", "").strip();
        if (words.isEmpty() || words.startsWith("#")) {
            return List.of();
        }
        return Commands.configure(new CommandLine(new SamCommand()).setCommandName("ccid sam"))
                .parseArgs(words.split("\\s+"))
                .subcommands();
    }

    /** Lines are answered as they come, so only the first byte can tell the encoding: FE and FF start no UTF-8. */
    private static BufferedReader decode(InputStream in) throws IOException {
        InputStream bytes = new BufferedInputStream(in);
        bytes.mark(1);
        boolean utf16 = bytes.read() >= UTF_16_MARK;
        bytes.reset();
        return new BufferedReader(new InputStreamReader(bytes, utf16 ? UTF_16 : UTF_8));
    }

    private static @Nullable String nextLine(BufferedReader input) throws IOException {
        StringBuilder line = new StringBuilder();
        for (int c = input.read(); c != '\n'; c = input.read()) {
            if (c < 0) {
                return line.isEmpty() ? null : line.toString();
            }
            if (c == 0 || line.length() == MAX_LINE) {
                throw new IllegalArgumentException(
                        "Standard input must be UTF-8 text, with lines of at most " + MAX_LINE + " characters");
            }
            line.append((char) c);
        }
        return line.toString();
    }

    private static List<Slot> sockets(Context context) throws IOException {
        List<Slot> sockets = context.reader().slots().stream()
                .filter(slot -> slot.info().kind() == SlotKind.SAM)
                .toList();
        if (sockets.isEmpty()) {
            throw new NotSupportedException(
                    context.reader() + " has no SAM socket. For a SAM in another slot, name that with --slot");
        }
        return sockets;
    }

    private static void listSockets(Context context) throws IOException {
        List<JsonObject> rows = new ArrayList<>();
        for (Slot socket : context.options().slot == null ? sockets(context) : List.of(context.slot())) {
            Optional<String> atr =
                    socket.isCardPresent() ? Optional.of(socket.connect().atr().toString()) : Optional.empty();
            context.output().line(socket.info().label() + "  " + atr.orElse("empty"));
            rows.add(JsonObject.of("slot", socket.info().label()).with("atr", atr));
        }
        context.output().json(rows);
    }
}
