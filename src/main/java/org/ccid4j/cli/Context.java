package org.ccid4j.cli;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.ccid4j.NoCardException;
import org.ccid4j.NoReaderException;
import org.ccid4j.ccid.SlotKind;
import org.ccid4j.reader.Card;
import org.ccid4j.reader.Reader;
import org.ccid4j.reader.ReaderInfo;
import org.ccid4j.reader.Readers;
import org.ccid4j.reader.Slot;
import org.ccid4j.sim.Simulator;
import org.ccid4j.usb.UsbBus;
import org.ccid4j.usb.UsbDevice;
import org.ccid4j.usb.libusb.LibusbBus;
import org.ccid4j.usb.usbip.UsbIpBus;
import org.jspecify.annotations.Nullable;

/** What a command works with. The reader is opened when it is first asked for, and closed after the command. */
final class Context implements AutoCloseable {
    private static final Duration DEFAULT_WAIT = Duration.ofSeconds(30);

    private final GlobalOptions options;
    private final Terminal terminal;
    private final Output output;
    private @Nullable Simulator simulator;
    private @Nullable UsbBus bus;
    private @Nullable Readers readers;
    private @Nullable Reader reader;
    private ExitCode exitCode = ExitCode.DONE;

    Context(GlobalOptions options, Terminal terminal, @Nullable Simulator simulator) {
        if (options.sim != null && options.usbip != null) {
            throw new IllegalArgumentException("Give --sim or --usbip, not both");
        }
        if (options.replay != null && (options.sim != null || options.usbip != null)) {
            throw new IllegalArgumentException("--replay stands in for the reader, so leave out --sim and --usbip");
        }
        this.options = options;
        this.terminal = terminal;
        this.output = new Output(terminal, options.json);
        this.simulator = simulator;
    }

    GlobalOptions options() {
        return options;
    }

    Terminal terminal() {
        return terminal;
    }

    Output output() {
        return output;
    }

    /** The simulator, if the readers are simulated. */
    Optional<Simulator> simulator() {
        if (simulator == null && options.sim != null) {
            simulator = Simulator.of(options.sim);
        }
        return Optional.ofNullable(simulator);
    }

    Readers readers() throws IOException {
        if (readers == null) {
            bus = bus();
            readers = Readers.of(bus);
            if (options.timeout != null && !options.timeout.isZero()) {
                readers.setTimeout(options.timeout);
            }
        }
        return readers;
    }

    /** Every device that the back end shows, reader or not. */
    List<UsbDevice> devices() throws IOException {
        readers();
        return Objects.requireNonNull(bus).devices();
    }

    /** The reader that {@code --reader} selects, not opened. */
    ReaderInfo readerInfo() throws IOException {
        try {
            return readers().select(options.reader);
        } catch (NoReaderException e) {
            if (options.reader.isEmpty() && options.usbip != null) {
                throw new NoReaderException(
                        e.getMessage() + "\n'ccid --usbip " + options.usbip + " doctor' looks for the cause");
            }
            if (options.reader.isEmpty()) {
                throw new NoReaderException(
                        e.getMessage()
                                + "\n'ccid doctor' looks for the cause. To try ccid with no reader, add --sim acr122u:classic1k");
            }
            throw e;
        }
    }

    Reader reader() throws IOException {
        if (reader == null) {
            reader = readerInfo().open();
        }
        return reader;
    }

    /** The slot that {@code --slot} selects. */
    Slot slot() throws IOException {
        String selector = options.slot;
        return selector == null ? reader().slot() : reader().slot(selector);
    }

    /** The card in {@link #slot()}. If there is none, this says so and waits for {@link #cardWait()}. */
    Card card() throws IOException {
        Slot slot = slot();
        try {
            return slot.awaitCard(Duration.ZERO);
        } catch (NoCardException none) {
            if (cardWait().isZero() || slot.info().kind() == SlotKind.SAM) {
                boolean canTap = options.sim != null && slot.info().kind() != SlotKind.SAM;
                throw new NoCardException(
                        "No card in " + slot + (canTap ? ". Name one, as in --sim MODEL:classic1k" : ""));
            }
            output.note("Waiting for a card on " + slot);
            return slot.awaitCard(cardWait());
        }
    }

    /** How long to wait for a card. Nobody can tap the simulator of {@code --sim}, so that is not waited for. */
    Duration cardWait() {
        return Objects.requireNonNullElse(options.timeout, options.sim == null ? DEFAULT_WAIT : Duration.ZERO);
    }

    /** For a command that has said all there is to say, and has not succeeded. */
    void exitWith(ExitCode code) {
        exitCode = code;
    }

    ExitCode exitCode() {
        return exitCode;
    }

    @Override
    public void close() {
        if (readers != null) {
            readers.close();
        } else if (options.trace != null) {
            output.note("No trace was written, since no reader was used");
        }
    }

    private UsbBus bus() throws IOException {
        UsbBus plain = backEnd();
        return options.verbose || options.trace != null ? Tracing.wrap(plain, options, output) : plain;
    }

    private UsbBus backEnd() throws IOException {
        if (options.replay != null) {
            return Tracing.replay(options.replay, options);
        }
        Optional<Simulator> simulated = simulator();
        if (simulated.isPresent()) {
            return simulated.get();
        }
        return options.usbip == null ? LibusbBus.open() : UsbIpBus.connect(options.usbip);
    }
}
