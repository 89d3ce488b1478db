package org.ccid4j.smartcardio;

import java.security.Security;
import java.util.HexFormat;
import javax.smartcardio.Card;
import javax.smartcardio.CardException;
import javax.smartcardio.CardTerminals;
import javax.smartcardio.CommandAPDU;
import javax.smartcardio.TerminalFactory;

/** A program for PC/SC. It starts every thread that the provider has, and closes nothing. */
final class UidProgram {
    static final String SIM = "-Dccid4j.sim=acr122u:classic1k";
    static final String OUTPUT = "ccid4j a0d989789000";

    private UidProgram() {}

    public static void main(String[] args) throws CardException {
        TerminalFactory factory = TerminalFactory.getDefault();
        CardTerminals terminals = factory.terminals();
        terminals.waitForChange(1);
        Card card = terminals.list().get(0).connect("*");
        byte[] uid = card.getBasicChannel()
                .transmit(new CommandAPDU(0xFF, 0xCA, 0, 0, 256))
                .getBytes();
        System.out.println(
                factory.getProvider().getName() + " " + HexFormat.of().formatHex(uid));
    }

    /** The same, after the one line. */
    static final class Switched {
        private Switched() {}

        public static void main(String[] args) throws CardException {
            Security.insertProviderAt(new CcidProvider(), 1);
            UidProgram.main(args);
        }
    }
}
