package org.ccid4j.usb.trace.internal;

import java.nio.ByteBuffer;
import java.util.List;
import org.ccid4j.Bytes;
import org.ccid4j.MalformedDataException;
import org.ccid4j.usb.UsbEndpoint;

/** The header that Linux's usbmon puts before each packet, in the byte order of the file (libpcap's pcap/usb.h). */
final class Usbmon {
    static final int LINK_TYPE_SHORT = 189;
    static final int LINK_TYPE = 220;
    static final int HEADER_SIZE = 64;
    /** The most that Wireshark takes of one packet. */
    static final int MAX_PACKET_SIZE = 262_144;

    static final int MICROS_PER_SECOND = 1_000_000;

    private static final int SHORT_HEADER_SIZE = 48;
    private static final int EVENT = 8;
    private static final int TYPE = 9;
    private static final int ENDPOINT = 10;
    private static final int DEVICE = 11;
    private static final int BUS = 12;
    private static final int SETUP_FLAG = 14;
    private static final int SECONDS = 16;
    private static final int MICROS = 24;
    private static final int STATUS = 28;
    private static final int LENGTH = 32;
    private static final int CAPTURED = 36;
    private static final int SETUP = 40;
    private static final int SETUP_SIZE = 8;
    private static final List<UsbEndpoint.Type> TYPES = List.of(
            UsbEndpoint.Type.ISOCHRONOUS, UsbEndpoint.Type.INTERRUPT, UsbEndpoint.Type.CONTROL, UsbEndpoint.Type.BULK);

    private Usbmon() {}

    static boolean isLinkType(int linkType) {
        return linkType == LINK_TYPE || linkType == LINK_TYPE_SHORT;
    }

    /** Appends the header and {@code data}, which is the event's or the start of it. */
    static void encode(UsbEvent event, Bytes data, ByteBuffer packet) {
        boolean hasSetup = !event.setup().isEmpty();
        boolean carriesData = event.isStart() != event.isIn();
        packet.putLong(event.id())
                .put((byte) (event.isStart() ? 'S' : 'C'))
                .put((byte) TYPES.indexOf(event.type()))
                .put((byte) event.endpoint())
                .put((byte) event.device().number())
                .putShort((short) event.device().bus())
                .put((byte) (hasSetup ? 0 : '-'))
                .put((byte) (carriesData ? 0 : event.isIn() ? '<' : '>'))
                .putLong(event.micros() / MICROS_PER_SECOND)
                .putInt((int) (event.micros() % MICROS_PER_SECOND))
                .putInt(event.status())
                .putInt(event.length())
                .putInt(data.length())
                .put(hasSetup ? event.setup().toArray() : new byte[SETUP_SIZE])
                .put(new byte[HEADER_SIZE - SHORT_HEADER_SIZE])
                .put(data.toArray());
    }

    static UsbEvent decode(ByteBuffer packet, int linkType) throws MalformedDataException {
        int headerSize = linkType == LINK_TYPE ? HEADER_SIZE : SHORT_HEADER_SIZE;
        byte[] bytes = new byte[packet.remaining()];
        packet.get(bytes);
        if (bytes.length < headerSize) {
            throw new MalformedDataException(
                    "the packet has " + bytes.length + " bytes, and a usbmon header takes " + headerSize);
        }
        int event = bytes[EVENT];
        int type = bytes[TYPE] & 0xFF;
        if ((event != 'S' && event != 'C' && event != 'E') || type >= TYPES.size()) {
            throw new MalformedDataException("the packet does not start with a usbmon header");
        }
        long captured = Math.min(Integer.toUnsignedLong(packet.getInt(CAPTURED)), bytes.length - headerSize);
        return new UsbEvent(
                packet.getLong(0),
                packet.getLong(SECONDS) * MICROS_PER_SECOND + packet.getInt(MICROS),
                event == 'S',
                TYPES.get(type),
                new UsbEvent.Address(packet.getShort(BUS) & 0xFFFF, bytes[DEVICE] & 0xFF),
                bytes[ENDPOINT] & 0xFF,
                bytes[SETUP_FLAG] == 0 ? Bytes.copyOfRange(bytes, SETUP, SETUP + SETUP_SIZE) : Bytes.EMPTY,
                packet.getInt(STATUS),
                packet.getInt(LENGTH),
                Bytes.copyOfRange(bytes, headerSize, headerSize + (int) captured));
    }
}
