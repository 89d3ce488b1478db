package org.ccid4j.ccid;

import org.ccid4j.Bytes;
import org.ccid4j.MalformedDataException;
import org.ccid4j.iso7816.Protocol;

/** The data of SetParameters and of its reply (CCID 1.1, section 6.1.7). */
public sealed interface ProtocolParameters {
    Protocol protocol();

    /** The five or seven bytes on the wire. */
    Bytes bytes();

    /** Reads the bytes that go with bProtocolNum {@code protocolNumber}. */
    static ProtocolParameters parse(int protocolNumber, Bytes data) throws MalformedDataException {
        if (protocolNumber == 0 && data.length() == 5) {
            return new ForT0(data.get(0), (data.get(1) & ForT0.INVERSE) != 0, data.get(2), data.get(3), data.get(4));
        }
        if (protocolNumber == 1 && data.length() == 7) {
            boolean inverse = (data.get(1) & ForT0.INVERSE) != 0;
            boolean crc = (data.get(1) & ForT1.CRC) != 0;
            return new ForT1(
                    data.get(0), inverse, crc, data.get(2), data.get(3), data.get(4), data.get(5), data.get(6));
        }
        throw new MalformedDataException(
                "Parameters take 5 bytes for T=0 or 7 for T=1, not " + data.length() + " for T=" + protocolNumber,
                data);
    }

    /**
     * The parameters of T=0.
     *
     * @param fiDi the clock rate conversion and baud rate indices, as in TA1
     * @param inverse whether the card uses the inverse convention
     * @param guardTime as in TC1
     * @param waitingInteger WI, as in TC2
     * @param clockStop bClockStop
     */
    record ForT0(int fiDi, boolean inverse, int guardTime, int waitingInteger, int clockStop)
            implements ProtocolParameters {
        private static final int INVERSE = 0x02;

        @Override
        public Protocol protocol() {
            return Protocol.T0;
        }

        @Override
        public Bytes bytes() {
            return Bytes.of(fiDi, inverse ? INVERSE : 0, guardTime, waitingInteger, clockStop);
        }
    }

    /**
     * The parameters of T=1.
     *
     * @param fiDi the clock rate conversion and baud rate indices, as in TA1
     * @param inverse whether the card uses the inverse convention
     * @param crc whether blocks end in a CRC rather than an LRC
     * @param guardTime as in TC1
     * @param waitingIntegers BWI in the high nibble and CWI in the low
     * @param clockStop bClockStop
     * @param ifsc the longest information field that the card receives
     * @param nad the node address
     */
    record ForT1(
            int fiDi,
            boolean inverse,
            boolean crc,
            int guardTime,
            int waitingIntegers,
            int clockStop,
            int ifsc,
            int nad)
            implements ProtocolParameters {
        private static final int ALWAYS_SET = 0x10;
        private static final int CRC = 0x01;

        @Override
        public Protocol protocol() {
            return Protocol.T1;
        }

        @Override
        public Bytes bytes() {
            int flags = ALWAYS_SET | (inverse ? ForT0.INVERSE : 0) | (crc ? CRC : 0);
            return Bytes.of(fiDi, flags, guardTime, waitingIntegers, clockStop, ifsc, nad);
        }
    }
}
