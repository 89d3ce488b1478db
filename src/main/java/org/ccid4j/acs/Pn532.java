package org.ccid4j.acs;

import org.ccid4j.Bytes;
import org.ccid4j.MalformedDataException;
import org.ccid4j.ReaderException;
import org.ccid4j.reader.Card;

/**
 * The PN532 chip of an ACR122U or ACR1222L, reached by Direct Transmit. The reader's firmware drives the same chip, so
 * a command that selects or releases a tag can end the session of a {@link Card}.
 */
public final class Pn532 {
    /** What the one-byte length of Direct Transmit allows. */
    static final int MAX_COMMAND = 255;

    private static final int TO_CHIP = 0xD4;
    private static final int FROM_CHIP = 0xD5;
    private static final int GET_GENERAL_STATUS = 0x04;
    private static final int RF_CONFIGURATION = 0x32;
    private static final int IN_DATA_EXCHANGE = 0x40;
    private static final int IN_COMMUNICATE_THRU = 0x42;
    private static final int RF_FIELD = 0x01;
    private static final int FIRST_TARGET = 0x01;
    private static final int PERIPHERAL_DIRECT_TRANSMIT = 0x24;

    private final ReaderChannel channel;
    private final boolean peripheralForm;

    private Pn532(ReaderChannel channel, boolean peripheralForm) {
        this.channel = channel;
        this.peripheralForm = peripheralForm;
    }

    /** By {@code FF 00 00 00}. */
    static Pn532 byPseudoApdu(ReaderChannel channel) {
        return new Pn532(channel, false);
    }

    /** By {@code E0 00 00 24}, which only the ACR1222L takes for Direct Transmit. */
    static Pn532 byPeripheralCommand(ReaderChannel channel) {
        return new Pn532(channel, true);
    }

    /** By {@code FF 00 00 00} as an APDU of {@code card}, so that nothing is sent once that tap is over. */
    static Pn532 through(Card card) {
        return byPseudoApdu(new ReaderChannel(card.slot(), card::transmitRaw));
    }

    /**
     * Sends a command of the PN532 user manual, from its D4 on, and returns the response from its D5 on. A status byte
     * in the response is the caller's to check, for which there is {@link Pn532Error#of}.
     */
    public Bytes transmit(Bytes command) throws ReaderException {
        if (Limits.sized("a PN532 command", command, 2, MAX_COMMAND).get(0) != TO_CHIP) {
            throw new IllegalArgumentException("a PN532 command starts with D4, not " + command.slice(0, 1));
        }
        String action = "PN532 command " + command.slice(0, 2);
        Bytes response;
        if (peripheralForm) {
            response = channel.peripheral(action, PERIPHERAL_DIRECT_TRANSMIT, command, 0);
        } else {
            Bytes reply = channel.send(ReaderChannel.pseudoApdu(0, 0, 0, command));
            if (!Replies.endsInSuccess(reply) || reply.length() == 2) {
                throw channel.unexpected(action, reply);
            }
            response = Replies.withoutSuccess(reply);
        }
        if (!response.startsWith(Bytes.of(FROM_CHIP, (command.get(1) + 1) & 0xFF))) {
            throw channel.unexpected(action, response);
        }
        return response;
    }

    /**
     * Sends a command to the selected tag by InDataExchange, and returns the tag's answer.
     *
     * @throws Pn532Exception if the chip reports an error, as when the tag does not answer
     */
    public Bytes dataExchange(Bytes tagCommand) throws ReaderException {
        Limits.sized("a tag command", tagCommand, 1, MAX_COMMAND - 3);
        return checked(
                "InDataExchange", call(IN_DATA_EXCHANGE, Bytes.of(FIRST_TARGET).concat(tagCommand)));
    }

    /**
     * Sends a frame to the tag by InCommunicateThru, where the chip adds no protocol but the CRC.
     *
     * @throws Pn532Exception if the chip reports an error, as when the tag does not answer
     */
    public Bytes communicateThru(Bytes frame) throws ReaderException {
        Limits.sized("a frame", frame, 0, MAX_COMMAND - 2);
        return checked("InCommunicateThru", call(IN_COMMUNICATE_THRU, frame));
    }

    /** The chip's last error, and the tags that it has selected. */
    public Pn532Status status() throws ReaderException {
        Bytes response = transmit(Bytes.of(TO_CHIP, GET_GENERAL_STATUS));
        return Pn532Status.parse(response.slice(2))
                .orElseThrow(() -> channel.unexpected("Reading the PN532's status", response));
    }

    /** Switches the RF field. Off takes the power from any tag, which then counts as removed. */
    public void setAntenna(boolean on) throws ReaderException {
        call(RF_CONFIGURATION, Bytes.of(RF_FIELD, on ? 1 : 0));
    }

    /** Sends {@code D4 code parameters}, and returns what follows {@code D5 code+1}. */
    Bytes call(int code, Bytes parameters) throws ReaderException {
        return transmit(Bytes.of(TO_CHIP, code).concat(parameters)).slice(2);
    }

    /** What follows the status byte that starts {@code result}, if that says success. */
    private Bytes checked(String action, Bytes result) throws ReaderException {
        if (result.isEmpty()) {
            throw new MalformedDataException(action + " failed on " + channel + ", which gave no PN532 status");
        }
        if (Pn532Error.of(result.get(0)).isPresent()) {
            throw new Pn532Exception(action + " failed on " + channel, result.get(0));
        }
        return result.slice(1);
    }
}
