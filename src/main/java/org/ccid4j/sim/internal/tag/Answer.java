package org.ccid4j.sim.internal.tag;

import org.ccid4j.Bytes;

/** What a tag sends back, without its CRC. */
public record Answer(Kind kind, Bytes data) {
    public static final Answer SILENCE = new Answer(Kind.SILENCE, Bytes.EMPTY);
    public static final Answer ACK = new Answer(Kind.ACK, Bytes.of(0x0A));

    /** ACK and NAK are four bits long and have no CRC. */
    public enum Kind {
        DATA,
        ACK,
        NAK,
        SILENCE
    }

    public static Answer of(Bytes data) {
        return new Answer(Kind.DATA, data);
    }

    static Answer nak(int code) {
        return new Answer(Kind.NAK, Bytes.of(code));
    }

    public boolean isData() {
        return kind == Kind.DATA;
    }

    public boolean isSilence() {
        return kind == Kind.SILENCE;
    }

    public boolean succeeded() {
        return kind == Kind.DATA || kind == Kind.ACK;
    }
}
