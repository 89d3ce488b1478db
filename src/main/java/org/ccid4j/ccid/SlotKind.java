package org.ccid4j.ccid;

/** What a slot is for. CCID does not say, so this comes from the reader's USB ID or the name of its interface. */
public enum SlotKind {
    /** The contactless field. */
    PICC,
    /** A socket for a secure access module. It is never watched for taps. */
    SAM,
    /** A contact slot, a token, or a slot of which nothing is known. */
    ICC
}
