package org.ccid4j.bench;

import java.lang.reflect.Field;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.Map;
import java.util.regex.Pattern;
import javax.smartcardio.Card;
import javax.smartcardio.CardChannel;
import javax.smartcardio.CardException;
import javax.smartcardio.CardTerminal;
import javax.smartcardio.CardTerminals;
import javax.smartcardio.CommandAPDU;
import javax.smartcardio.TerminalFactory;
import org.ccid4j.reader.Readers;
import org.ccid4j.smartcardio.CcidProvider;

/** The one javax.smartcardio program that both providers run. Only the way to the factory differs. */
final class PcscClient implements Orders {
    private static final CommandAPDU GET_UID = new CommandAPDU(0xFF, 0xCA, 0, 0, 256);
    private static final int SUCCESS = 0x9000;
    private static final int OPEN_ATTEMPTS = 300;
    private static final long OPEN_PAUSE_MILLIS = 200;

    private final boolean onCcid4j;
    private Readers readers;
    private CardTerminals terminals;
    private CardTerminal terminal;
    private Card card;

    private PcscClient(boolean onCcid4j) {
        this.onCcid4j = onCcid4j;
    }

    public static void main(String[] arguments) throws Exception {
        new PcscClient(arguments[0].equals("ccid4j")).serve();
    }

    @Override
    public void carryOut(String[] words) throws Exception {
        switch (words[0]) {
            case "open" -> open(words[1]);
            case "echo" -> echo(Integer.parseInt(words[1]), Integer.parseInt(words[2]));
            case "await-tap" -> readNextUid();
            case "await-lift" -> terminal.waitForCardAbsent(0);
            case "await-change" -> terminals.waitForChange();
            case "close" -> close();
            default -> throw new IllegalArgumentException(words[0]);
        }
    }

    private void echo(int count, int size) throws CardException {
        byte[] data = new byte[size];
        for (int i = 0; i < size; i++) {
            data[i] = (byte) i;
        }
        CommandAPDU command = new CommandAPDU(0x80, 0x01, 0, 0, data, size > 255 ? size : 0);
        CardChannel channel = card.getBasicChannel();
        for (int i = 0; i < count; i++) {
            if (!Arrays.equals(data, channel.transmit(command).getData())) {
                throw new CardException("The echo differs");
            }
        }
    }

    private void readNextUid() throws CardException {
        terminal.waitForCardPresent(0);
        Card tapped = terminal.connect("*");
        if (tapped.getBasicChannel().transmit(GET_UID).getSW() != SUCCESS) {
            throw new CardException("Get UID was refused");
        }
        tapped.disconnect(false);
    }

    private void open(String name) throws Exception {
        readers = onCcid4j ? Readers.usb() : null;
        terminal = find(name);
        card = terminal.isCardPresent() ? terminal.connect("*") : null;
    }

    /** pcscd is still starting when this is first called. */
    private CardTerminal find(String name) throws Exception {
        Exception failure = null;
        for (int attempt = 0; attempt < OPEN_ATTEMPTS; attempt++) {
            try {
                terminals = factory().terminals();
                for (CardTerminal listed : terminals.list()) {
                    if (Pattern.compile(name).matcher(listed.getName()).find()) {
                        return listed;
                    }
                }
            } catch (NoSuchAlgorithmException | CardException e) {
                failure = e;
            }
            Thread.sleep(OPEN_PAUSE_MILLIS);
        }
        throw new CardException("No terminal has " + name + " in its name", failure);
    }

    private TerminalFactory factory() throws NoSuchAlgorithmException {
        return onCcid4j
                ? TerminalFactory.getInstance("PC/SC", null, new CcidProvider(readers))
                : TerminalFactory.getInstance("PC/SC", null);
    }

    private void close() throws Exception {
        if (card != null) {
            card.disconnect(false);
        }
        if (onCcid4j) {
            readers.close();
        } else {
            // SunPCSC would keep its context, which the next pcscd does not know.
            sunPcscField("contextId").setLong(null, 0);
            ((Map<?, ?>) sunPcscField("terminals").get(null)).clear();
        }
    }

    private static Field sunPcscField(String name) throws ReflectiveOperationException {
        Field field = Class.forName("sun.security.smartcardio.PCSCTerminals").getDeclaredField(name);
        field.setAccessible(true);
        return field;
    }
}
