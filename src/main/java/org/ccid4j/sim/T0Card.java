package org.ccid4j.sim;

import java.io.ByteArrayOutputStream;
import java.util.function.UnaryOperator;
import org.ccid4j.Bytes;
import org.ccid4j.sim.internal.Apdu;

/** The card's end of T=0 as it looks above the procedure bytes, which the reader handles (ISO 7816-3, section 12.2). */
final class T0Card {
    private static final int HEADER = 5;
    private static final int MAX_LE = 256;
    private static final int ENVELOPE = 0xC2;
    private static final int PROPRIETARY_CLASS = 0x80;

    private final UnaryOperator<Bytes> applet;
    private final PendingResponse pending = new PendingResponse();
    private final ByteArrayOutputStream enveloped = new ByteArrayOutputStream();

    T0Card(UnaryOperator<Bytes> applet) {
        this.applet = applet;
    }

    /** A TPDU is a header and, if P3 counts them, data. A reader adds a missing P3. */
    Outcome exchange(Bytes tpdu) {
        if (tpdu.length() < HEADER - 1 || (tpdu.length() > HEADER && tpdu.length() != HEADER + tpdu.get(HEADER - 1))) {
            return Outcome.failure(Ccid.BAD_LENGTH);
        }
        int le = 0;
        if (tpdu.length() == HEADER) {
            le = tpdu.get(HEADER - 1) == 0 ? MAX_LE : tpdu.get(HEADER - 1);
        }
        if (le > 0 && tpdu.get(1) == PendingResponse.GET_RESPONSE && !pending.isEmpty()) {
            return Outcome.done(pending.fetch(le));
        }
        pending.clear();
        if (tpdu.get(1) == ENVELOPE && (tpdu.get(0) & PROPRIETARY_CLASS) == 0 && tpdu.length() >= HEADER) {
            return Outcome.done(unwrap(tpdu.slice(HEADER)));
        }
        enveloped.reset();
        Bytes response = applet.apply(tpdu);
        int length = response.length() - 2;
        if (length <= 0 || length == le) {
            return Outcome.done(response);
        }
        return Outcome.done(le == 0 || length > MAX_LE ? pending.announce(response) : PendingResponse.wrongLe(length));
    }

    /** Collects the segments of an extended APDU, and runs it on an empty one. */
    private Bytes unwrap(Bytes segment) {
        if (enveloped.size() + segment.length() > ApduChain.LONGEST_APDU) {
            enveloped.reset();
            return Apdu.WRONG_LENGTH;
        }
        enveloped.writeBytes(segment.toArray());
        if (!segment.isEmpty()) {
            return Apdu.OK;
        }
        Bytes command = Bytes.of(enveloped.toByteArray());
        enveloped.reset();
        Bytes response = command.isEmpty() ? Apdu.WRONG_LENGTH : applet.apply(command);
        return response.length() <= 2 ? response : pending.announce(response);
    }
}
