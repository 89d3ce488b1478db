package org.ccid4j.ndef;

/** The bits of the first byte of a record (NDEF 1.0, section 3.2). */
final class RecordHeader {
    static final int MESSAGE_BEGIN = 0x80;
    static final int MESSAGE_END = 0x40;
    static final int MORE_CHUNKS = 0x20;
    static final int SHORT_RECORD = 0x10;
    static final int HAS_ID = 0x08;
    static final int FORMAT_MASK = 0x07;

    /** The format of every chunk but the first. */
    static final int FORMAT_UNCHANGED = 6;

    private RecordHeader() {}
}
