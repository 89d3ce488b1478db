package org.ccid4j.usb.trace.internal;

import java.io.File;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.RandomAccessFile;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import org.ccid4j.internal.PrivateFile;
import org.ccid4j.internal.Text;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Writes pcap 2.4, each packet with one call and no buffer, so that a kill loses nothing. */
public final class PcapWriter implements EventSink {
    static final int MAGIC = 0xA1B2C3D4;
    static final int FILE_HEADER_SIZE = 24;
    static final int RECORD_HEADER_SIZE = 16;
    static final short MAJOR_VERSION = 2;
    private static final short MINOR_VERSION = 4;

    private final OutputStream out;
    private final @Nullable File file;
    private long size = FILE_HEADER_SIZE;
    private long packets;
    private @Nullable IOException failure;

    private PcapWriter(OutputStream out, @Nullable File file) {
        this.out = out;
        this.file = file;
    }

    public static PcapWriter create(Path file) throws IOException {
        PrivateFile.write(file, header());
        // Unlike a channel, this stream stays open when the thread that writes is interrupted.
        return new PcapWriter(new FileOutputStream(file.toFile(), true), file.toFile());
    }

    public static PcapWriter on(OutputStream out) throws IOException {
        out.write(header());
        out.flush();
        return new PcapWriter(out, null);
    }

    @Override
    public void accept(UsbEvent event) {
        if (failure != null) {
            return;
        }
        byte[] record = record(event);
        try {
            out.write(record);
            out.flush();
            size += record.length;
            packets++;
        } catch (IOException e) {
            failure = explain(e);
            dropHalfPacket(failure);
            LoggerFactory.getLogger(PcapWriter.class).warn("{}", failure.getMessage());
        }
    }

    @Override
    public void close() {
        try {
            out.close();
        } catch (IOException e) {
            if (failure == null) {
                failure = explain(e);
            }
        }
        if (failure != null) {
            throw new UncheckedIOException(failure.getMessage(), failure);
        }
    }

    private IOException explain(IOException cause) {
        return new IOException(
                Text.printable("The trace" + (file == null ? "" : " " + file) + " is incomplete: writing failed after "
                        + packets + " packets (" + cause.getMessage() + ")"),
                cause);
    }

    private void dropHalfPacket(IOException reported) {
        if (file != null) {
            try (RandomAccessFile open = new RandomAccessFile(file, "rw")) {
                open.setLength(Math.min(size, open.length()));
            } catch (IOException e) {
                reported.addSuppressed(e);
            }
        }
    }

    private static byte[] header() {
        return ByteBuffer.allocate(FILE_HEADER_SIZE)
                .order(ByteOrder.LITTLE_ENDIAN)
                .putInt(MAGIC)
                .putShort(MAJOR_VERSION)
                .putShort(MINOR_VERSION)
                .putLong(0)
                .putInt(Usbmon.MAX_PACKET_SIZE)
                .putInt(Usbmon.LINK_TYPE)
                .array();
    }

    private static byte[] record(UsbEvent event) {
        int whole = Usbmon.HEADER_SIZE + event.data().length();
        int stored = Math.min(whole, Usbmon.MAX_PACKET_SIZE);
        ByteBuffer record = ByteBuffer.allocate(RECORD_HEADER_SIZE + stored);
        record.order(ByteOrder.LITTLE_ENDIAN)
                .putInt((int) (event.micros() / Usbmon.MICROS_PER_SECOND))
                .putInt((int) (event.micros() % Usbmon.MICROS_PER_SECOND))
                .putInt(stored)
                .putInt(whole);
        Usbmon.encode(event, event.data().slice(0, stored - Usbmon.HEADER_SIZE), record);
        return record.array();
    }
}
