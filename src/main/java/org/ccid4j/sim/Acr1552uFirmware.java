package org.ccid4j.sim;

import org.ccid4j.Bytes;
import org.jspecify.annotations.Nullable;

/** The reader commands of the ACR1552U (manual 1.05, section 6). */
final class Acr1552uFirmware extends AcsFirmware {
    private static final Bytes GET_VERSION = Bytes.hex("E000001800");

    Acr1552uFirmware(String version) {
        super(Model.ACR1552U, version);
    }

    @Override
    @Nullable
    Outcome readerCommand(Bytes command) {
        return command.equals(GET_VERSION) ? e1(Wire.ascii(version)) : null;
    }
}
