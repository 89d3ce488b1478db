package org.ccid4j.qa.replay;

import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import org.ccid4j.qa.internal.decode.Decoder;
import org.ccid4j.usb.trace.internal.UsbEvent;

/** Puts a command into words as {@code ccid decode} would, secrets masked, after the steps that led to it. */
final class Wording {
    private Wording() {}

    static String of(List<Step> before, UsbEvent command) {
        AtomicReference<String> last = new AtomicReference<>();
        Decoder decoder = new Decoder(frame -> last.set(frame.summary()));
        for (Step step : before) {
            if (step instanceof Step.Command earlier) {
                decoder.accept(earlier.sent());
                earlier.outcomes().forEach(decoder::accept);
            }
        }
        decoder.close();
        last.set(command.data().length() + " bytes that are no CCID message");
        decoder.accept(command);
        return String.valueOf(last.get());
    }
}
