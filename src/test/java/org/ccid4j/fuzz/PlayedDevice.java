package org.ccid4j.fuzz;

import static org.junit.jupiter.api.Assertions.assertTrue;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;
import org.ccid4j.ReaderGoneException;
import org.ccid4j.ReaderTimeoutException;
import org.ccid4j.ccid.CcidReply;
import org.ccid4j.usb.ControlRequest;
import org.ccid4j.usb.InterruptListener;
import org.ccid4j.usb.UsbBus;
import org.ccid4j.usb.UsbConnection;
import org.ccid4j.usb.UsbDevice;
import org.ccid4j.usb.UsbDeviceInfo;
import org.ccid4j.usb.UsbEndpoint;
import org.ccid4j.usb.UsbStallException;

/**
 * A bus with one device, which plays a list of events and is then unplugged. It never waits. The first byte of an
 * event is its {@link Kind}.
 */
public final class PlayedDevice implements UsbBus, UsbDevice, UsbConnection {
    /** What the rest of an event means. */
    enum Kind {
        /** Message type, bStatus, bError, the specific byte and data, which get a right header. */
        REPLY,
        /** Bytes on the bulk-in endpoint or the control pipe, as they are. */
        RAW,
        INTERRUPT,
        SILENCE,
        STALL
    }

    /** Gives the next events when the host has sent a command or a control request. */
    interface Responder {
        Optional<Bytes> reply(UsbEndpoint out, Bytes command) throws ReaderException;

        Optional<Bytes> control(ControlRequest request, int length) throws ReaderException;
    }

    private static final int REPLY_HEAD = 4;
    private static final int MAX_CALLS_WHEN_GONE = 1000;

    private final UsbDeviceInfo info;
    private final Deque<Bytes> events;
    private final Responder responder;
    private InterruptListener listener;
    private Bytes command = Bytes.EMPTY;
    private Bytes unread = Bytes.EMPTY;
    private boolean replyIsDue;
    private int callsWhenGone;

    PlayedDevice(UsbDeviceInfo info, Collection<Bytes> events, Responder responder) {
        this.info = info;
        this.events = new ArrayDeque<>(events);
        this.responder = responder;
    }

    public static PlayedDevice of(UsbDeviceInfo info, Collection<Bytes> events) {
        return new PlayedDevice(info, events, null);
    }

    static Bytes event(Kind kind, Bytes bytes) {
        return Bytes.of(kind.ordinal()).concat(bytes);
    }

    static Bytes replyEvent(Bytes frame) {
        return event(Kind.REPLY, frame.slice(0, 1).concat(frame.slice(7)));
    }

    @Override
    public void write(UsbEndpoint endpoint, byte[] data, Duration timeout) throws ReaderException {
        command = Bytes.of(data);
        replyIsDue = true;
        if (responder != null) {
            responder.reply(endpoint, command).ifPresent(events::add);
        }
    }

    @Override
    public int read(UsbEndpoint endpoint, byte[] buffer, Duration timeout) throws ReaderException {
        if (unread.isEmpty()) {
            if (!replyIsDue && (events.isEmpty() || kindOf(events.peek()) == Kind.REPLY)) {
                throw new ReaderTimeoutException("silence");
            }
            unread = nextTransfer();
        }
        int count = Math.min(unread.length(), buffer.length);
        unread.slice(0, count).copyTo(buffer, 0);
        unread = unread.slice(count);
        return count;
    }

    @Override
    public int control(ControlRequest request, byte[] data, Duration timeout) throws ReaderException {
        if (responder != null) {
            responder.control(request, data.length).ifPresent(events::add);
        }
        Bytes answer = nextTransfer();
        int count = Math.min(answer.length(), data.length);
        answer.slice(0, count).copyTo(data, 0);
        return count;
    }

    private Bytes nextTransfer() throws ReaderException {
        while (!events.isEmpty()) {
            Bytes event = events.remove();
            Bytes rest = event.isEmpty() ? event : event.slice(1);
            switch (kindOf(event)) {
                case REPLY -> {
                    return frame(rest);
                }
                case RAW -> {
                    replyIsDue = false;
                    return rest;
                }
                case INTERRUPT -> {
                    if (listener != null) {
                        listener.onPacket(rest);
                    }
                }
                case SILENCE -> throw new ReaderTimeoutException("silence");
                case STALL -> throw new UsbStallException("stalled");
            }
        }
        assertTrue(++callsWhenGone < MAX_CALLS_WHEN_GONE, "the driver keeps asking a device that is gone");
        throw new ReaderGoneException("unplugged");
    }

    private Bytes frame(Bytes reply) {
        if (reply.length() < REPLY_HEAD || command.length() < CcidReply.HEADER_SIZE) {
            return reply;
        }
        boolean timeExtension = reply.get(1) >> 6 == 2;
        replyIsDue = timeExtension;
        int length = reply.length() - REPLY_HEAD;
        return Bytes.of(reply.get(0), length & 0xFF, length >> 8, 0, 0)
                .concat(command.slice(5, 7))
                .concat(reply.slice(1));
    }

    private static Kind kindOf(Bytes event) {
        return event.isEmpty() ? Kind.SILENCE : Kind.values()[event.get(0) % Kind.values().length];
    }

    @Override
    public void listen(UsbEndpoint endpoint, InterruptListener newListener) {
        listener = newListener;
    }

    @Override
    public List<UsbDevice> devices() {
        return List.of(this);
    }

    @Override
    public UsbDeviceInfo info() {
        return info;
    }

    @Override
    public UsbConnection open() {
        return this;
    }

    @Override
    public void claim(int interfaceNumber) {}

    @Override
    public void clearHalt(UsbEndpoint endpoint) {}

    @Override
    public void reset() {
        unread = Bytes.EMPTY;
    }

    @Override
    public void close() {}
}
