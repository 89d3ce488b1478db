package org.ccid4j.usb.trace.internal;

import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipException;
import org.ccid4j.MalformedDataException;

/** The bytes of a capture, unpacked if it is gzip, with a count of those taken. */
final class CaptureInput {
    private static final int BUFFER_SIZE = 65_536;

    private InputStream in;
    private ByteOrder order = ByteOrder.LITTLE_ENDIAN;
    private long position;

    CaptureInput(InputStream in) {
        this.in = new BufferedInputStream(in, BUFFER_SIZE);
    }

    void unpackIfGzip() throws IOException {
        in.mark(2);
        int magic = in.read() | in.read() << 8;
        in.reset();
        if (magic == GZIPInputStream.GZIP_MAGIC) {
            try {
                in = new BufferedInputStream(new GZIPInputStream(in), BUFFER_SIZE);
            } catch (EOFException | ZipException e) {
                throw damagedGzip();
            }
        }
    }

    long position() {
        return position;
    }

    void setOrder(ByteOrder order) {
        this.order = order;
    }

    boolean isAtEnd() throws IOException {
        in.mark(1);
        boolean atEnd = read(new byte[1], 0) < 0;
        in.reset();
        return atEnd;
    }

    ByteBuffer take(int count) throws IOException {
        byte[] bytes = new byte[count];
        for (int have = 0; have < count; ) {
            int more = read(bytes, have);
            if (more < 0) {
                throw new MalformedDataException("the file is cut short, and ends at byte " + position);
            }
            have += more;
            position += more;
        }
        return ByteBuffer.wrap(bytes).order(order);
    }

    void skip(long count) throws IOException {
        for (long left = count; left > 0; left -= BUFFER_SIZE) {
            take((int) Math.min(left, BUFFER_SIZE));
        }
    }

    private int read(byte[] bytes, int offset) throws IOException {
        try {
            return in.read(bytes, offset, bytes.length - offset);
        } catch (EOFException | ZipException e) {
            throw damagedGzip();
        }
    }

    private static MalformedDataException damagedGzip() {
        return new MalformedDataException("its gzip packing is damaged or cut short");
    }
}
