package org.ccid4j.smartcardio;

import java.nio.ByteBuffer;
import java.nio.ReadOnlyBufferException;
import java.util.Objects;
import javax.smartcardio.Card;
import javax.smartcardio.CardChannel;
import javax.smartcardio.CardException;
import javax.smartcardio.CommandAPDU;
import javax.smartcardio.ResponseAPDU;
import org.ccid4j.Bytes;

/** The basic channel of a card, or a logical one. */
final class Channel extends CardChannel {
    static final Bytes SUCCESS = Bytes.of(0x90, 0x00);

    private static final int HEADER = 4;
    private static final int LONGEST_SHORT_RESPONSE = 258;
    private static final int MANAGE_CHANNEL = 0x70;
    private static final int CLOSE = 0x80;

    private final Connection connection;
    private final int number;
    private volatile boolean closed;

    Channel(Connection connection, int number) {
        this.connection = connection;
        this.number = number;
    }

    @Override
    public Card getCard() {
        return connection;
    }

    @Override
    public int getChannelNumber() {
        checkOpen();
        return number;
    }

    @Override
    public ResponseAPDU transmit(CommandAPDU command) throws CardException {
        checkUsable();
        return new ResponseAPDU(exchange(command.getBytes()));
    }

    @Override
    @SuppressWarnings("ReferenceEquality") // The contract forbids the same buffer, not an equal one.
    public int transmit(ByteBuffer command, ByteBuffer response) throws CardException {
        checkUsable();
        Objects.requireNonNull(command, "command");
        if (response.isReadOnly()) {
            throw new ReadOnlyBufferException();
        }
        if (command == response) {
            throw new IllegalArgumentException("the command and the response need a buffer each");
        }
        if (response.remaining() < LONGEST_SHORT_RESPONSE) {
            throw new IllegalArgumentException("the response buffer needs room for " + LONGEST_SHORT_RESPONSE
                    + " bytes, not " + response.remaining());
        }
        byte[] bytes = new byte[command.remaining()];
        command.get(bytes);
        byte[] reply = exchange(bytes);
        response.put(reply);
        return reply.length;
    }

    @Override
    public void close() throws CardException {
        if (getChannelNumber() == 0) {
            throw new IllegalStateException("Cannot close basic logical channel");
        }
        checkUsable();
        try {
            Bytes command = Bytes.of(ApduRules.classFor(0x00, number), MANAGE_CHANNEL, CLOSE, number);
            Bytes reply = connection.sendAsItIs("close()", command);
            if (!reply.equals(SUCCESS)) {
                throw new CardException("close() failed, card response: " + reply);
            }
        } finally {
            closed = true;
        }
    }

    @Override
    public String toString() {
        return "PC/SC channel " + number;
    }

    private byte[] exchange(byte[] command) throws CardException {
        if (command.length < HEADER) {
            throw new IllegalArgumentException("a command APDU has at least 4 bytes, not " + command.length);
        }
        if (command[0] >= 0 && command[1] == MANAGE_CHANNEL) {
            throw new IllegalArgumentException("MANAGE CHANNEL is not allowed here; use openLogicalChannel()");
        }
        return connection.transmit(command, number);
    }

    private void checkUsable() throws CardException {
        checkOpen();
        connection.checkUsable();
    }

    private void checkOpen() {
        connection.checkConnected();
        if (closed) {
            throw new IllegalStateException("Logical channel has been closed");
        }
    }
}
