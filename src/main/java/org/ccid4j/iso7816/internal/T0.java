package org.ccid4j.iso7816.internal;

import org.ccid4j.Bytes;
import org.ccid4j.NotSupportedException;
import org.ccid4j.iso7816.CommandApdu;

/** Maps APDUs to the TPDUs of T=0 (ISO 7816-3, section 12.2). The reader handles the procedure bytes. */
public final class T0 {
    private T0() {}

    /** The TPDU for {@code command}. Bytes that are no APDU, such as a reader's own commands, pass unchanged. */
    public static Bytes toTpdu(Bytes command) throws NotSupportedException {
        CommandApdu apdu = CommandApdu.tryParse(command).orElse(null);
        if (apdu == null) {
            return command;
        }
        if (apdu.isExtended()) {
            throw new NotSupportedException(
                    "T=0 has no extended APDUs: the limits are 255 data bytes and 256 expected");
        }
        if (apdu.data().isEmpty()) {
            return apdu.ne() == 0 ? command.concat(Bytes.of(0)) : command;
        }
        return apdu.ne() == 0 ? command : command.slice(0, command.length() - 1);
    }
}
