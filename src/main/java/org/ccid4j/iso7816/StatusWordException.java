package org.ccid4j.iso7816;

import org.ccid4j.ReaderException;

/** The card, or the reader on its behalf, refused a command. */
public class StatusWordException extends ReaderException {
    private static final long serialVersionUID = 1L;

    private final int statusWord;

    public StatusWordException(String message, int statusWord) {
        super(message);
        this.statusWord = statusWord;
    }

    /** SW1 and SW2, such as 0x6A82. */
    public int statusWord() {
        return statusWord;
    }
}
