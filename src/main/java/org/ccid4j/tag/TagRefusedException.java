package org.ccid4j.tag;

import java.util.OptionalInt;
import org.ccid4j.ReaderException;

/** The tag is still there but did not do it: the key is wrong, say, or the block is locked. The tag stays usable. */
public final class TagRefusedException extends ReaderException {
    static final int NO_CODE = -1;
    private static final long serialVersionUID = 1L;

    private final int code;

    TagRefusedException(String message, int code) {
        super(message);
        this.code = code;
    }

    /** The reader's status word, a DESFire status, FeliCa's two status flags or an ISO 15693 error code. */
    public OptionalInt code() {
        return code == NO_CODE ? OptionalInt.empty() : OptionalInt.of(code);
    }
}
