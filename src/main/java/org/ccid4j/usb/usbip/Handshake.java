package org.ccid4j.usb.usbip;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.net.SocketTimeoutException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.ccid4j.Bytes;
import org.ccid4j.MalformedDataException;
import org.ccid4j.NoReaderException;
import org.ccid4j.ReaderBusyException;
import org.ccid4j.ReaderException;
import org.ccid4j.ReaderTimeoutException;
import org.ccid4j.internal.Deadline;
import org.ccid4j.usb.internal.UsbErrors;

/** The first request on a connection: for the list of devices, or to import one. */
final class Handshake {
    private static final int VERSION = 0x0111;
    private static final int REQUEST = 0x8000;
    private static final int DEVLIST = 0x0005;
    private static final int IMPORT = 0x0003;
    private static final int HEADER_SIZE = 8;
    private static final int INTERFACE_SIZE = 4;
    private static final int MAX_DEVICES = 1024;

    private static final int OK = 0;
    private static final int DEVICE_ERROR = 3;
    private static final int NO_DEVICE = 4;

    private static final int CLASS_PER_INTERFACE = 0x00;
    private static final int CLASS_SMART_CARD = 0x0B;
    private static final int CLASS_MISCELLANEOUS = 0xEF;
    private static final int CLASS_VENDOR = 0xFF;

    private final Server server;
    private final Wire wire;
    private final Deadline deadline;

    Handshake(Server server, Wire wire, Duration limit) {
        this.server = server;
        this.wire = wire;
        this.deadline = Deadline.after(limit);
    }

    /** The {@linkplain Export#identity() identities} of the devices that may be readers. */
    List<Export> list() throws ReaderException {
        try {
            int status = ask(DEVLIST, new byte[0]);
            if (status != OK) {
                throw new IOException("it refuses to list its devices, with status " + status);
            }
            long count = Integer.toUnsignedLong(
                    ByteBuffer.wrap(wire.read(Integer.BYTES, deadline)).getInt());
            if (count > MAX_DEVICES) {
                throw new MalformedDataException(
                        "it announces " + count + " devices, over the limit of " + MAX_DEVICES);
            }
            List<Export> exports = new ArrayList<>();
            for (int i = 0; i < count; i++) {
                Export export = Export.decode(wire.read(Export.SIZE, deadline));
                if (mayBeReader(export, wire.read(export.interfaceCount() * INTERFACE_SIZE, deadline))) {
                    exports.add(export.identity());
                }
            }
            return exports;
        } catch (IOException e) {
            throw explain(e);
        }
    }

    /** After this the connection carries transfers. Gives the device's present state. */
    Export take(Export wanted) throws ReaderException {
        int status;
        try {
            status = ask(IMPORT, Arrays.copyOf(wanted.busId().getBytes(UTF_8), Export.BUS_ID_SIZE));
            if (status == OK) {
                Export taken = Export.decode(wire.read(Export.SIZE, deadline));
                if (taken.identity().equals(wanted)) {
                    return taken;
                }
                status = NO_DEVICE;
            }
        } catch (IOException e) {
            throw explain(e);
        }
        String device = wanted + " of " + server;
        throw switch (status) {
            case NO_DEVICE -> UsbErrors.gone(device);
            case DEVICE_ERROR ->
                new ReaderException("Cannot open " + device + ": the server says that it has failed. Run usbip unbind"
                        + " and usbip bind there");
            // Older servers have one status for every refusal.
            default ->
                new ReaderBusyException("Cannot open " + device + ": another client has it. One at a time can: close it"
                        + " in that program, or run usbip detach on that machine");
        };
    }

    private int ask(int operation, byte[] body) throws IOException {
        ByteBuffer request = ByteBuffer.allocate(HEADER_SIZE + body.length);
        wire.write(request.putShort((short) VERSION)
                .putShort((short) (REQUEST | operation))
                .putInt(OK)
                .put(body)
                .array());
        ByteBuffer reply = ByteBuffer.wrap(wire.read(HEADER_SIZE, deadline));
        if (reply.getShort() != VERSION || reply.getShort() != operation) {
            throw new MalformedDataException("its answer is not USB/IP 1.1.1; check the port", Bytes.of(reply.array()));
        }
        return reply.getInt();
    }

    /** Learning more takes an import, after which Linux resets the device; so what is plainly no reader is spared. */
    private static boolean mayBeReader(Export export, byte[] interfaces) {
        boolean hasClasses = false;
        for (int i = 0; i < export.interfaceCount(); i++) {
            int interfaceClass = interfaces[i * INTERFACE_SIZE] & 0xFF;
            if (interfaceClass == CLASS_SMART_CARD || interfaceClass == CLASS_VENDOR) {
                return true;
            }
            hasClasses |= interfaceClass != 0;
        }
        return !hasClasses
                && List.of(CLASS_PER_INTERFACE, CLASS_SMART_CARD, CLASS_MISCELLANEOUS, CLASS_VENDOR)
                        .contains(export.deviceClass());
    }

    private ReaderException explain(IOException e) {
        if (e instanceof MalformedDataException malformed) {
            return malformed.within("Cannot use " + server);
        }
        if (e instanceof SocketTimeoutException) {
            return new ReaderTimeoutException(server + " did not answer within " + deadline + ". Check the port", e);
        }
        return new NoReaderException(
                "Cannot use " + server + ": " + e.getMessage() + ". Check that usbipd runs there, also behind a tunnel",
                e);
    }
}
