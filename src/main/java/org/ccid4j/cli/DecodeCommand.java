package org.ccid4j.cli;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.Optional;
import org.ccid4j.MalformedDataException;
import org.ccid4j.qa.internal.decode.DecodedFrame;
import org.ccid4j.qa.internal.decode.Decoder;
import org.ccid4j.usb.trace.internal.CaptureReader;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
        description = "Print the CCID frames of a usbmon capture or a trace, with keys and PINs masked.",
        footer = {
            "",
            "Columns: seconds, bus.device.endpoint, > to or < from the reader, message.",
            "With --json, one object a line."
        })
final class DecodeCommand implements Action {
    private static final String STANDARD_INPUT = "-";

    @Parameters(paramLabel = "FILE", description = "A pcap or pcapng file, perhaps gzipped, or - for standard input.")
    private Path file = Path.of(STANDARD_INPUT);

    private boolean found;

    @Override
    public void run(Context context) throws IOException {
        boolean piped = file.toString().equals(STANDARD_INPUT);
        String name = piped ? "standard input" : file.toString();
        try (InputStream in = piped ? context.terminal().in() : CaptureReader.open(file)) {
            Decoder.decode(in, name, frame -> print(context, frame));
        } catch (MalformedDataException e) {
            throw new IllegalArgumentException(e.getMessage(), e);
        }
        if (!found) {
            context.output().note(name + " holds no CCID traffic");
        }
    }

    private void print(Context context, DecodedFrame frame) {
        found = true;
        if (context.output().isJson()) {
            context.output().json(json(frame));
        } else {
            context.output().line(frame.toString());
        }
        if (context.terminal().out().checkError()) {
            throw new UncheckedIOException(new IOException("Cannot write to standard output"));
        }
    }

    private static JsonObject json(DecodedFrame frame) {
        return JsonObject.of("packet", frame.packet())
                .with("seconds", frame.seconds())
                .with("endpoint", frame.endpoint())
                .with("direction", frame.toReader() ? "out" : "in")
                .with("message", frame.message())
                .with("slot", frame.slot())
                .with("sequence", frame.sequence())
                .with("status", orNothing(frame.status()))
                .with("roundTripMilliseconds", frame.roundTripMillis())
                .with("name", orNothing(frame.name()))
                .with("data", frame.data());
    }

    private static Optional<String> orNothing(String text) {
        return text.isEmpty() ? Optional.empty() : Optional.of(text);
    }
}
