package org.ccid4j.usb.trace.internal;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.ccid4j.MalformedDataException;
import org.ccid4j.internal.Text;
import org.jspecify.annotations.Nullable;

/** Reads the USB events of a pcap or pcapng capture of usbmon, in either byte order, holding one packet at a time. */
public final class CaptureReader {
    private static final int NANOSECOND_MAGIC = 0xA1B23C4D;
    private static final int SECTION_BLOCK = 0x0A0D0D0A;
    private static final int BYTE_ORDER_MAGIC = 0x1A2B3C4D;
    private static final int INTERFACE_BLOCK = 1;
    private static final int OLD_PACKET_BLOCK = 2;
    private static final int SIMPLE_PACKET_BLOCK = 3;
    private static final int PACKET_BLOCK = 6;
    /** The type and the length before a block's body, and the length again behind it. */
    private static final int BLOCK_FRAME_SIZE = 12;

    private static final int PACKET_FIELDS_SIZE = 20;
    private static final int PACKET_STORED_LENGTH = 12;
    private static final int RECORD_STORED_LENGTH = 8;
    private static final int FILE_LINK_TYPE = 16;
    private static final int LINK_TYPE_USBPCAP = 249;
    private static final int MAX_INTERFACES = 4096;
    /** Far above what any capture tool stores of one packet. */
    private static final long MAX_RECORD_SIZE = 1L << 27;

    private final CaptureInput in;
    private final String name;
    private final List<Integer> linkTypes = new ArrayList<>();
    private boolean started;
    private boolean hasBlocks;
    private boolean sawUsb;
    private long recordStart;
    private long packets;

    /** The caller closes {@code in}. Errors start with {@code name}. */
    public CaptureReader(InputStream in, String name) {
        this.in = new CaptureInput(in);
        this.name = Text.printable(name);
    }

    /** Opens a capture, and names the file if it is a folder. */
    public static InputStream open(Path file) throws IOException {
        if (Files.isDirectory(file)) {
            throw new IOException(Text.printable(file + " is a folder, not a capture"));
        }
        return Files.newInputStream(file);
    }

    /**
     * The next event, or null at the end.
     *
     * @throws MalformedDataException with the byte offset of the record that is damaged
     */
    public @Nullable UsbEvent next() throws IOException {
        long before = packets;
        try {
            if (!started) {
                started = true;
                readFileHeader();
            }
            UsbEvent event = null;
            while (event == null) {
                before = packets;
                recordStart = in.position();
                if (in.isAtEnd()) {
                    requireUsb();
                    break;
                }
                event = hasBlocks ? readBlock(in.take(Integer.BYTES).getInt()) : readRecord();
            }
            return event;
        } catch (MalformedDataException e) {
            throw e.within(name + ", at byte " + recordStart + (before == 0 ? "" : ", after packet " + before));
        }
    }

    /** The number that Wireshark gives the packet of the last event. */
    public long packetNumber() {
        return packets;
    }

    private void readFileHeader() throws IOException {
        in.unpackIfGzip();
        if (in.isAtEnd()) {
            throw new MalformedDataException("the file is empty");
        }
        int magic = in.take(Integer.BYTES).getInt();
        if (magic == SECTION_BLOCK) {
            hasBlocks = true;
            readSection();
            return;
        }
        if (!isPcap(magic) && !isPcap(Integer.reverseBytes(magic))) {
            throw new MalformedDataException("this is neither a pcap nor a pcapng file");
        }
        in.setOrder(isPcap(magic) ? ByteOrder.LITTLE_ENDIAN : ByteOrder.BIG_ENDIAN);
        ByteBuffer header = in.take(PcapWriter.FILE_HEADER_SIZE - Integer.BYTES);
        requireVersion("pcap", header.getShort(0), PcapWriter.MAJOR_VERSION);
        addInterface(header.getInt(FILE_LINK_TYPE) & 0xFFFF);
        requireUsb();
    }

    private @Nullable UsbEvent readRecord() throws IOException {
        long stored = unsigned(in.take(PcapWriter.RECORD_HEADER_SIZE).getInt(RECORD_STORED_LENGTH));
        if (stored > MAX_RECORD_SIZE) {
            throw new MalformedDataException("a packet cannot have " + stored + " bytes");
        }
        return readPacket(0, stored);
    }

    private void readSection() throws IOException {
        in.setOrder(ByteOrder.LITTLE_ENDIAN);
        ByteBuffer head = in.take(2 * Integer.BYTES);
        int magic = head.getInt(Integer.BYTES);
        if (magic != BYTE_ORDER_MAGIC && Integer.reverseBytes(magic) != BYTE_ORDER_MAGIC) {
            throw new MalformedDataException("the pcapng section has no byte-order mark");
        }
        ByteOrder order = magic == BYTE_ORDER_MAGIC ? ByteOrder.LITTLE_ENDIAN : ByteOrder.BIG_ENDIAN;
        in.setOrder(order);
        long length = blockLength(head.order(order).getInt(0));
        requireVersion("pcapng", field(Short.BYTES, length).getShort(), 1);
        linkTypes.clear();
        finishBlock(length);
    }

    private @Nullable UsbEvent readBlock(int type) throws IOException {
        if (type == SECTION_BLOCK) {
            readSection();
            return null;
        }
        long length = blockLength(in.take(Integer.BYTES).getInt());
        UsbEvent event = null;
        if (type == INTERFACE_BLOCK) {
            addInterface(field(Short.BYTES, length).getShort() & 0xFFFF);
        } else if (type == SIMPLE_PACKET_BLOCK) {
            long whole = unsigned(field(Integer.BYTES, length).getInt());
            event = readPacket(0, Math.min(whole, bodyLeft(length)));
        } else if (type == PACKET_BLOCK || type == OLD_PACKET_BLOCK) {
            ByteBuffer fields = field(PACKET_FIELDS_SIZE, length);
            long stored = unsigned(fields.getInt(PACKET_STORED_LENGTH));
            requireRoom(stored, length);
            event = readPacket(type == PACKET_BLOCK ? unsigned(fields.getInt(0)) : fields.getShort(0) & 0xFFFF, stored);
        }
        finishBlock(length);
        return event;
    }

    private @Nullable UsbEvent readPacket(long interfaceId, long stored) throws IOException {
        if (interfaceId >= linkTypes.size()) {
            throw new MalformedDataException("the packet is of interface " + interfaceId + ", which is not described");
        }
        int linkType = linkTypes.get((int) interfaceId);
        ByteBuffer packet = in.take((int) Math.min(stored, Usbmon.MAX_PACKET_SIZE));
        in.skip(stored - packet.capacity());
        packets++;
        return Usbmon.isLinkType(linkType) ? Usbmon.decode(packet, linkType) : null;
    }

    private ByteBuffer field(int size, long blockLength) throws IOException {
        requireRoom(size, blockLength);
        return in.take(size);
    }

    private void requireRoom(long size, long blockLength) throws MalformedDataException {
        if (size > bodyLeft(blockLength)) {
            throw new MalformedDataException("the block of " + blockLength + " bytes is too short for its content");
        }
    }

    private long bodyLeft(long blockLength) {
        return recordStart + blockLength - Integer.BYTES - in.position();
    }

    private void finishBlock(long length) throws IOException {
        in.skip(bodyLeft(length));
        if (unsigned(in.take(Integer.BYTES).getInt()) != length) {
            throw new MalformedDataException("the lengths at the two ends of the block differ");
        }
    }

    private void addInterface(int linkType) throws MalformedDataException {
        if (linkTypes.size() == MAX_INTERFACES) {
            throw new MalformedDataException("the capture has more than " + MAX_INTERFACES + " interfaces");
        }
        linkTypes.add(linkType);
        sawUsb |= Usbmon.isLinkType(linkType);
    }

    private void requireUsb() throws MalformedDataException {
        if (!sawUsb) {
            String found = linkTypes.isEmpty()
                    ? "describes no interface"
                    : "has link type " + linkTypes.get(0) + (linkTypes.get(0) == LINK_TYPE_USBPCAP ? " (USBPcap)" : "");
            throw new MalformedDataException(
                    "the capture " + found + ", and only those of Linux's usbmon (189 and 220) can be read");
        }
    }

    private static void requireVersion(String format, int major, int known) throws MalformedDataException {
        if (major != known) {
            throw new MalformedDataException("this is " + format + " version " + major + ", not " + known);
        }
    }

    private static long blockLength(int field) throws MalformedDataException {
        long length = unsigned(field);
        if (length < BLOCK_FRAME_SIZE || length % Integer.BYTES != 0 || length > MAX_RECORD_SIZE) {
            throw new MalformedDataException("a block cannot have " + length + " bytes");
        }
        return length;
    }

    private static boolean isPcap(int magic) {
        return magic == PcapWriter.MAGIC || magic == NANOSECOND_MAGIC;
    }

    private static long unsigned(int value) {
        return Integer.toUnsignedLong(value);
    }
}
