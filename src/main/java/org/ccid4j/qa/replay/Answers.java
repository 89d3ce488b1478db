package org.ccid4j.qa.replay;

import java.util.ArrayDeque;
import java.util.Deque;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;
import org.ccid4j.ccid.ReplyType;
import org.ccid4j.qa.internal.decode.Header;
import org.ccid4j.usb.UsbEndpoint;
import org.ccid4j.usb.internal.UsbErrors;
import org.ccid4j.usb.trace.internal.UsbEvent;
import org.jspecify.annotations.Nullable;

/** What one bulk IN endpoint has to give for the last command. */
final class Answers {
    private final Deque<UsbEvent> outcomes = new ArrayDeque<>();
    private final int shift;
    private final byte[] replyHeader = new byte[Header.SIZE];
    private @Nullable Bytes transfer;
    private long offset;
    private long replySize;

    /** The recorded outcomes, renumbered as {@code sent} is. A stale reply stays as far behind as it was. */
    Answers(Step.Command step, Bytes sent) {
        Bytes recorded = step.sent().data();
        this.shift = sent.length() > Header.SEQUENCE ? sent.get(Header.SEQUENCE) - recorded.get(Header.SEQUENCE) : 0;
        step.outcomes().stream().filter(UsbEvent::isIn).forEach(outcomes::add);
    }

    Answers(Bytes reply) {
        this.shift = 0;
        this.transfer = reply;
    }

    /** Where the recording has silence, the timeout comes at once. */
    int read(Object device, UsbEndpoint endpoint, byte[] buffer) throws ReaderException {
        Bytes rest = transfer;
        if (rest == null) {
            UsbEvent outcome = outcomes.poll();
            if (outcome == null) {
                throw UsbErrors.timeout(device, endpoint.address());
            }
            if (outcome.failed() && outcome.data().isEmpty()) {
                throw failure(device, outcome);
            }
            rest = renumber(outcome.data());
        }
        int count = Math.min(rest.length(), buffer.length);
        rest.slice(0, count).copyTo(buffer, 0);
        transfer = count < rest.length() ? rest.slice(count) : null;
        return count;
    }

    static ReaderException failure(Object device, UsbEvent event) {
        if (event.saysGone()) {
            return UsbErrors.gone(device);
        }
        if (event.wasGivenUp()) {
            return UsbErrors.timeout(device, event.endpoint());
        }
        return event.status() == UsbEvent.STALLED
                ? UsbErrors.stalled(device, event.type() == UsbEndpoint.Type.CONTROL ? 0 : event.endpoint())
                : UsbErrors.busFault(device, event.endpoint(), "error " + event.status() + " in the trace");
    }

    /** A reply may span transfers, share one with another, or have padding behind it. */
    private Bytes renumber(Bytes data) {
        byte[] bytes = data.toArray();
        for (int i = 0; i < bytes.length; i++) {
            if (offset == 0 && ReplyType.of(bytes[i] & 0xFF).isEmpty()) {
                continue;
            }
            if (offset == Header.SEQUENCE) {
                bytes[i] = (byte) (bytes[i] + shift);
            }
            if (offset < Header.SIZE) {
                replyHeader[(int) offset] = bytes[i];
                replySize = Header.messageSize(Bytes.of(replyHeader));
            }
            offset = offset + 1 >= replySize ? 0 : offset + 1;
        }
        return Bytes.of(bytes);
    }
}
