package org.ccid4j.qa;

import static org.ccid4j.qa.Finding.quirkIf;
import static org.ccid4j.qa.Finding.require;
import static org.ccid4j.qa.Finding.skipIf;

import java.util.List;
import java.util.Optional;
import org.ccid4j.Bytes;
import org.ccid4j.NotSupportedException;
import org.ccid4j.ReaderException;
import org.ccid4j.ReaderTimeoutException;
import org.ccid4j.ccid.CcidCommand;
import org.ccid4j.usb.ControlRequest;

/** The requests on the control pipe (CCID 1.1, section 5.3, and USB 2.0, section 9.4.5). */
final class ControlChecks {
    private static final int CLASS_IN = 0xA1;
    private static final int GET_CLOCK_FREQUENCIES = 0x02;
    private static final int GET_DATA_RATES = 0x03;
    private static final int CLOCK_COUNT = 18;

    private ControlChecks() {}

    static List<Check> all() {
        return List.of(
                check("abort.handshake", "The ABORT request is taken, and the Abort behind it succeeds.", probe -> {
                    skipIf(probe.isToken(), "ICCD has no abort");
                    Optional<String> fault = abort(probe);
                    quirkIf(fault.isPresent() && probe.isModel(Probe.ACR122U), "the ACR122U cannot abort");
                    require(fault.isEmpty(), fault.orElse(""));
                }),
                check("abort.resumes", "The slot takes commands again after an abort.", probe -> {
                    skipIf(probe.isToken(), "ICCD has no abort");
                    boolean aborted = abort(probe).isEmpty();
                    if (!probe.isModel(Probe.ACR122U)) {
                        probe.keepSilence();
                    }
                    skipIf(!aborted, "the reader does not abort");
                    RawReply reply = probe.status();
                    require(!reply.failed() || reply.error() == RawReply.MUTE, "GetSlotStatus " + reply.outcome());
                }),
                check(
                        "request.clocks",
                        "GET_CLOCK_FREQUENCIES lists as many clocks as the descriptor says.",
                        probe -> list(
                                probe,
                                GET_CLOCK_FREQUENCIES,
                                probe.descriptor().bytes().get(CLOCK_COUNT))),
                check(
                        "request.data-rates",
                        "GET_DATA_RATES lists as many rates as the descriptor says.",
                        probe -> list(probe, GET_DATA_RATES, probe.descriptor().dataRateCount())),
                check(
                        "request.clear-halt",
                        "Clearing a bulk endpoint's halt is taken, and loses no command.",
                        ControlChecks::clearHalt));
    }

    private static void clearHalt(Probe probe) throws Finding, ReaderException {
        probe.status();
        try {
            probe.wire().clearHalts();
        } catch (ReaderException e) {
            Wire.rethrowIfFinal(e);
            skipIf(e instanceof NotSupportedException, "this USB back end cannot clear a halt");
            // The host may have restarted its data toggle all the same.
            probe.wire().distrust();
            throw Finding.failure("CLEAR_FEATURE(ENDPOINT_HALT) was refused");
        }
        probe.status();
    }

    /** Sends both halves, and says what went wrong if anything did. */
    private static Optional<String> abort(Probe probe) throws Finding, ReaderException {
        Bytes frame = probe.number(CcidCommand.abort());
        try {
            if (probe.control(probe.wire().abortRequest(frame), 0).isEmpty()) {
                return Optional.of("the ABORT request was stalled");
            }
        } catch (ReaderTimeoutException e) {
            // The reader may have taken it all the same, and would then refuse everything until the bulk half.
            probe.attempt(frame);
            return Optional.of("the ABORT request got no answer");
        }
        Exchange exchange = probe.attempt(frame);
        if (!exchange.isAnswered()) {
            return Optional.of("Abort " + exchange.ending.words);
        }
        RawReply reply = exchange.reply();
        skipIf(reply.failedWith(RawReply.NOT_SUPPORTED), "the reader does not support Abort");
        return reply.failed() && reply.error() != RawReply.MUTE
                ? Optional.of("Abort " + reply.outcome())
                : Optional.empty();
    }

    private static void list(Probe probe, int request, int count) throws Finding, ReaderException {
        skipIf(count == 0, "the descriptor announces no list");
        int length = count * Integer.BYTES;
        int number = probe.slot().usbInterface().number();
        Bytes list = probe.control(new ControlRequest(CLASS_IN, request, 0, number), length)
                .orElseThrow(() -> Finding.failure("the request was stalled, though " + count + " are announced"));
        require(list.length() == length, "the list has " + list.length() + " bytes, not " + length);
    }

    private static Check check(String name, String rule, Check.Body body) {
        return new Check(Check.Scope.INTERFACE, name, rule, body);
    }
}
