package org.ccid4j.smartcardio;

import org.ccid4j.Bytes;
import org.ccid4j.MalformedDataException;
import org.ccid4j.NotSupportedException;
import org.ccid4j.ReaderException;
import org.ccid4j.internal.Text;
import org.ccid4j.iso7816.Protocol;
import org.ccid4j.iso7816.internal.Transceiver;

/**
 * What SunPCSC does to an APDU on its way: the channel in CLA, Le, and the follow-ups to 61xx and 6Cxx. These differ in
 * detail from ccid4j's own rules, and programs depend on the details.
 *
 * @param shortOnly whether extended APDUs are refused
 * @param followsUp whether 61xx and 6Cxx are handled
 * @param stripsLe whether a command with data loses its Le
 */
record ApduRules(boolean shortOnly, boolean followsUp, boolean stripsLe) {
    /** A direct connection has no protocol, so only the channel is set. */
    static final ApduRules DIRECT = new ApduRules(false, false, false);

    static final int LAST_CHANNEL = 19;

    private static final int FIRST_FURTHER_CHANNEL = 4;
    private static final int LC = 4;
    private static final int SHORTEST_WITH_LE_AND_DATA = 7;
    private static final int MORE_DATA = 0x61;
    private static final int WRONG_LE = 0x6C;
    private static final int GET_RESPONSE = 0xC0;
    private static final int MAX_EXCHANGES = 256;

    /** The rules that the JDK's system properties set. */
    static ApduRules current(Protocol protocol) throws ReaderException {
        return protocol == Protocol.T0
                ? new ApduRules(true, flag("t0GetResponse", true), true)
                : new ApduRules(false, flag("t1GetResponse", true), flag("t1StripLe", false));
    }

    /** Puts the channel into an interindustry class byte (ISO 7816-4, section 5.4.1). */
    static int classFor(int cla, int channel) {
        boolean proprietaryOrReserved = cla >= 0x80 || (cla & 0xE0) == 0x20;
        if (proprietaryOrReserved) {
            return cla;
        }
        return channel < FIRST_FURTHER_CHANNEL
                ? (cla & 0xBC) | channel
                : (cla & 0xB0) | 0x40 | (channel - FIRST_FURTHER_CHANNEL);
    }

    /** The whole response to {@code apdu}, which has at least a header and is changed. */
    Bytes exchange(Transceiver card, byte[] apdu, int channel) throws ReaderException {
        if (shortOnly && apdu.length >= SHORTEST_WITH_LE_AND_DATA && apdu[LC] == 0) {
            throw new NotSupportedException("T=0 has no extended APDUs. Nothing was sent.");
        }
        apdu[0] = (byte) classFor(apdu[0] & 0xFF, channel);
        Bytes command = Bytes.copyOfRange(apdu, 0, stripsLe ? lengthWithoutLe(apdu) : apdu.length);
        Bytes data = Bytes.EMPTY;
        for (int exchanges = 0; exchanges < MAX_EXCHANGES; exchanges++) {
            Bytes reply = card.transceive(command);
            int status = reply.length() - 2;
            int sw1 = followsUp && status >= 0 ? reply.get(status) : -1;
            if (sw1 == WRONG_LE && status == 0) {
                command = command.slice(0, command.length() - 1).concat(reply.slice(1));
            } else if (sw1 == MORE_DATA) {
                data = data.concat(reply.slice(0, status));
                command = Bytes.of(command.get(0), GET_RESPONSE, 0, 0, reply.get(status + 1));
            } else {
                return data.isEmpty() ? reply : data.concat(reply);
            }
        }
        throw new MalformedDataException("The card still asks for another exchange after " + MAX_EXCHANGES);
    }

    private static int lengthWithoutLe(byte[] apdu) {
        if (apdu.length < SHORTEST_WITH_LE_AND_DATA) {
            return apdu.length;
        }
        boolean extended = apdu[LC] == 0;
        int dataEnd =
                extended ? LC + 3 + ((apdu[LC + 1] & 0xFF) << 8 | (apdu[LC + 2] & 0xFF)) : LC + 1 + (apdu[LC] & 0xFF);
        return apdu.length == dataEnd + (extended ? 2 : 1) ? dataEnd : apdu.length;
    }

    private static boolean flag(String name, boolean byDefault) throws ReaderException {
        String property = "sun.security.smartcardio." + name;
        String value = System.getProperty(property);
        if (value == null) {
            return byDefault;
        }
        if (!value.equalsIgnoreCase("true") && !value.equalsIgnoreCase("false")) {
            throw new ReaderException(
                    "The system property " + property + " is true or false, not '" + Text.printable(value) + "'");
        }
        return Boolean.parseBoolean(value);
    }
}
