package org.ccid4j.iso7816.internal;

import org.ccid4j.Bytes;
import org.ccid4j.MalformedDataException;
import org.ccid4j.ReaderException;
import org.ccid4j.iso7816.CommandApdu;
import org.ccid4j.iso7816.ResponseApdu;

/** Fetches the rest of a response after 61xx, and asks again with the right Le after 6Cxx (ISO 7816-4, 5.3.4). */
public final class FollowUps {
    private static final int MORE_DATA = 0x61;
    private static final int WRONG_LE = 0x6C;
    private static final int GET_RESPONSE = 0xC0;
    private static final int PROPRIETARY_CLASS = 0x80;
    private static final int COMMAND_CHAINING = 0x10;
    private static final int MAX_DATA = 65_536;
    private static final int MAX_ROUNDS = 1024;

    private FollowUps() {}

    /** The whole response. One that is too short for a status word is returned as it is. */
    public static Bytes exchange(Transceiver card, CommandApdu command) throws ReaderException {
        Bytes reply = sendWithRightLe(card, command);
        if (!endsWith(reply, MORE_DATA)) {
            return reply;
        }
        int cla = (command.cla() & PROPRIETARY_CLASS) == 0 ? command.cla() & ~COMMAND_CHAINING : command.cla();
        Bytes data = Bytes.EMPTY;
        for (int round = 0; endsWith(reply, MORE_DATA); round++) {
            data = data.concat(reply.slice(0, reply.length() - 2));
            if (round == MAX_ROUNDS || data.length() > MAX_DATA) {
                throw new MalformedDataException("The card still announces more data after " + data.length()
                        + " bytes in " + round + " rounds; the limits are " + MAX_DATA + " and " + MAX_ROUNDS);
            }
            reply = sendWithRightLe(
                    card, CommandApdu.of(cla, GET_RESPONSE, 0, 0).withNe(announcedLength(reply)));
        }
        // Joined to the data, a reply with no status word would pass the last data bytes off as one.
        return data.concat(ResponseApdu.parse(reply).bytes());
    }

    /** 6Cxx says that the command did not run, so sending it once more is safe. */
    private static Bytes sendWithRightLe(Transceiver card, CommandApdu command) throws ReaderException {
        Bytes reply = card.transceive(command.bytes());
        boolean takesLe = command.ne() > 0 || command.data().isEmpty();
        if (takesLe && reply.length() == 2 && endsWith(reply, WRONG_LE)) {
            return card.transceive(command.withNe(announcedLength(reply)).bytes());
        }
        return reply;
    }

    private static boolean endsWith(Bytes reply, int sw1) {
        return reply.length() >= 2 && reply.get(reply.length() - 2) == sw1;
    }

    private static int announcedLength(Bytes reply) {
        int sw2 = reply.get(reply.length() - 1);
        return sw2 == 0 ? 256 : sw2;
    }
}
