package org.ccid4j.sim;

import java.util.function.UnaryOperator;
import org.ccid4j.Bytes;
import org.ccid4j.sim.internal.Apdu;

/** The applet of the built-in cards: it answers the manuals' examples, and echoes the data of any other APDU. */
final class DemoApplet implements Applet, UnaryOperator<Bytes> {
    private static final int GET_CHALLENGE = 0x84;
    private static final int READ_BINARY = 0xB0;
    private static final int READ_RECORD = 0xB2;
    private static final Bytes CHALLENGE = Bytes.hex("1AF7F31BCD2BA958");

    @Override
    public Bytes apply(Bytes command) {
        return process(command);
    }

    @Override
    public Bytes process(Bytes command) {
        Apdu apdu = Apdu.parse(command);
        if (apdu == null) {
            return Apdu.WRONG_LENGTH;
        }
        if (!apdu.data().isEmpty()) {
            return apdu.data().concat(Apdu.OK);
        }
        byte[] data = new byte[apdu.ins() == GET_CHALLENGE || isRead(apdu) ? apdu.expected() : 0];
        for (int i = 0; i < data.length; i++) {
            data[i] = (byte) (isRead(apdu) ? i : CHALLENGE.get(i % CHALLENGE.length()));
        }
        return Bytes.of(data).concat(Apdu.OK);
    }

    private static boolean isRead(Apdu apdu) {
        return apdu.ins() == READ_BINARY || apdu.ins() == READ_RECORD;
    }
}
