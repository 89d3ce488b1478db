package org.ccid4j.sim;

import org.ccid4j.Bytes;
import org.jspecify.annotations.Nullable;

/** The reader commands of the ACR1222L (manual 1.03, section 6 and appendix H). */
final class Acr1222lFirmware extends AcsFirmware {
    private static final Bytes GET_VERSION = Bytes.hex("E000001800");

    Acr1222lFirmware(String version) {
        super(Model.ACR1222L, version);
    }

    @Override
    @Nullable
    Outcome readerCommand(Bytes command) {
        return command.equals(GET_VERSION) ? e1(Wire.ascii(version)) : null;
    }
}
