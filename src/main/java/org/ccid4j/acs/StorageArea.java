package org.ccid4j.acs;

import org.ccid4j.Bytes;
import org.ccid4j.NotSupportedException;
import org.ccid4j.ReaderException;

/**
 * One of the ACR1222L's two areas of 256 bytes for a program's own data. Both reading and writing start at its first
 * byte. The manual does not say whether the data survives a loss of power.
 */
public final class StorageArea {
    /** The bytes in an area. */
    public static final int SIZE = 256;

    private static final int STORE_FIRST = 0x4A;
    private static final int READ_FIRST = 0x4C;

    /** The CCID header, the command's five bytes and its two of length. */
    private static final int MESSAGE_OVERHEAD = 17;

    /** Two bytes of data could not be told from the status word 63 00. */
    private static final int SHORTEST_READ = 3;

    private final ReaderChannel channel;
    private final int number;
    private final long longestWrite;

    StorageArea(ReaderChannel channel, int number, long maxMessageLength) {
        this.channel = channel;
        this.number = Limits.inRange("the number of a storage area", number, 1, 2);
        this.longestWrite = maxMessageLength - MESSAGE_OVERHEAD;
    }

    /** All 256 bytes. */
    public Bytes read() throws ReaderException {
        return read(SIZE);
    }

    /** The first 1 to 256 bytes. */
    public Bytes read(int length) throws ReaderException {
        int asked = Math.max(SHORTEST_READ, Limits.inRange("the length to read", length, 1, SIZE));
        Bytes reply = channel.send(command(READ_FIRST, asked));
        if (reply.length() != asked && (reply.length() != asked + 2 || !Replies.endsInSuccess(reply))) {
            throw channel.unexpected("Reading " + asked + " bytes of " + this, reply);
        }
        return reply.slice(0, length);
    }

    /**
     * Stores 1 to 256 bytes. The manual does not say what becomes of the rest of the area.
     *
     * @throws NotSupportedException if the reader's descriptor allows no message that long
     */
    public void write(Bytes data) throws ReaderException {
        if (Limits.sized("the data for a storage area", data, 1, SIZE).length() > longestWrite) {
            throw new NotSupportedException("A message to " + channel + " has room for " + longestWrite
                    + " bytes of storage, not " + data.length() + ". Nothing was sent.");
        }
        channel.run("Writing " + this, command(STORE_FIRST, data.length()).concat(data));
    }

    @Override
    public String toString() {
        return "storage area " + number;
    }

    private Bytes command(int functionOfFirst, int length) {
        return ReaderChannel.pseudoApdu(functionOfFirst + number - 1, 0).concat(Bytes.of(length >> 8, length & 0xFF));
    }
}
