package org.ccid4j.smartcardio;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.function.UnaryOperator;
import org.ccid4j.Bytes;

/** Answers a command with the command itself, so that a test sees what reached the card. A few INS do more. */
final class MirrorApplet implements UnaryOperator<Bytes> {
    static final Bytes T0_ATR = Bytes.hex("3B06 6D6972726F72");

    private static final Bytes OK = Bytes.hex("9000");

    private final Deque<Integer> freeChannels = new ArrayDeque<>(List.of(1, 5));

    @Override
    public Bytes apply(Bytes command) {
        int last = command.get(command.length() - 1);
        return switch (command.get(1)) {
            case 0x70 -> manageChannel(command);
            // Announces two more pieces, and then as many as are fetched.
            case 0x10 -> Bytes.hex("AA 6102");
            case 0x12 -> Bytes.hex("6101");
            case 0xC0 -> last == 1 ? Bytes.hex("EE 6101") : command.concat(last == 2 ? Bytes.hex("6103") : OK);
            // Insists that the last byte be 05.
            case 0x14 -> last == 5 ? command.concat(OK) : Bytes.hex("6C05");
            case 0x16 -> Bytes.hex("6A82");
            default -> command.concat(OK);
        };
    }

    /** Only the right command closes channel 1. Channel 5 refuses. */
    private Bytes manageChannel(Bytes command) {
        if (command.equals(Bytes.hex("0070000001")) && !freeChannels.isEmpty()) {
            return Bytes.of(freeChannels.remove(), 0x90, 0x00);
        }
        return command.equals(Bytes.hex("01708001")) ? OK : Bytes.hex("6A81");
    }
}
