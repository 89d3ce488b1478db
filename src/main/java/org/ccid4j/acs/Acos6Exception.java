package org.ccid4j.acs;

import org.ccid4j.internal.Text;
import org.ccid4j.iso7816.StatusWordException;

/** An ACOS6-SAM refused a command. */
public final class Acos6Exception extends StatusWordException {
    private static final long serialVersionUID = 1L;

    private final Reason reason;

    /** What a status word means. Some mean one thing after one command, and another after the next. */
    public enum Reason {
        /** 62 83. */
        FILE_BLOCKED("the directory or its key file is blocked"),
        /** 67 00. */
        WRONG_LENGTH("the data has the wrong length for this key"),
        /** 69 81. */
        KEY_FILE_INVALID("the key file has the wrong type or record size"),
        /** 69 82. */
        SECURITY_CONDITION_UNMET("a security condition is not met; submit the SAM's PIN first"),
        /** 69 82 after Verify Authentication. */
        WRONG_CRYPTOGRAM("the card's cryptogram is wrong"),
        /** 69 83 after Generate Key. */
        KEY_USED_UP("the key's usage counter is at zero"),
        /** 69 83. */
        KEY_LOCKED("the key is locked"),
        /** 69 85. */
        NO_SESSION_KEY("there is no session key; authenticate with the target card first"),
        /** 69 86. */
        NO_DIRECTORY_SELECTED("no directory is selected; select one first"),
        /** 6A 82. */
        FILE_NOT_FOUND("there is no such file"),
        /** 6A 83 after a command that names a key in a key file. */
        KEY_NOT_FOUND("the key file has no such key, or it is too short"),
        /** 6A 83. */
        KEY_NOT_PREPARED("a key is not prepared; diversify or authenticate first"),
        /** 6A 86. */
        WRONG_PARAMETERS("the SAM does not take this mode or key"),
        /** 6A 87. */
        KEY_UNSUITABLE("the key cannot be used for this"),
        /** 6A 88. */
        KEY_FILE_NOT_FOUND("there is no key file"),
        /** 6D 00 or 6E 00. */
        UNKNOWN_COMMAND("the card does not know the command; it may be no ACOS6-SAM"),
        /** 6F 00 after verifying an account or a debit certificate. */
        WRONG_MAC("the MAC is wrong"),
        /** Any other status word. */
        OTHER("the manual does not list it");

        private final String meaning;

        Reason(String meaning) {
            this.meaning = meaning;
        }
    }

    Acos6Exception(String action, int statusWord, Reason reason) {
        super(
                action + " failed with status " + Text.hex(statusWord, 4) + " " + reason + ": " + reason.meaning,
                statusWord);
        this.reason = reason;
    }

    public Reason reason() {
        return reason;
    }
}
