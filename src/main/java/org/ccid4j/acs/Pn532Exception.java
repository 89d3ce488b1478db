package org.ccid4j.acs;

import org.ccid4j.ReaderException;
import org.ccid4j.internal.Text;

/** The PN532 chip reported an error, most often that of a tag. */
public final class Pn532Exception extends ReaderException {
    private static final long serialVersionUID = 1L;

    private final int status;

    Pn532Exception(String failure, int status) {
        super(failure + " with PN532 error " + Text.hex(status & Pn532Error.CODE_MASK, 2) + " ("
                + errorOf(status).meaning() + ")");
        this.status = status;
    }

    public Pn532Error error() {
        return errorOf(status);
    }

    /** The chip's status byte, as it came. */
    public int status() {
        return status;
    }

    private static Pn532Error errorOf(int status) {
        return Pn532Error.of(status).orElse(Pn532Error.OTHER);
    }
}
