package org.ccid4j.ccid.internal;

import java.time.Duration;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;
import org.ccid4j.ccid.CcidCommand;
import org.ccid4j.internal.Deadline;
import org.ccid4j.iso7816.internal.T0;

/** TPDU level with T=0: one TPDU in each XfrBlock. */
final class T0Transport implements Transport {
    /** T=0 forbids this class, so readers take it for commands of their own, which no ATR times. */
    static final Bytes READER_CLASS = Bytes.of(0xFF);

    private final T0 protocol;
    private final Duration patience;

    T0Transport(SlotLink link, Duration patience) {
        this.protocol =
                new T0("The card in " + link, link.address().ccidInterface().maxDataLength());
        this.patience = patience;
    }

    @Override
    public Bytes transmit(Bytes command, BlockExchange card) throws ReaderException {
        Duration limit = command.startsWith(READER_CLASS) ? Deadline.FOREVER : patience;
        return protocol.transmit(
                command, tpdu -> card.send(CcidCommand.xfrBlock(tpdu), limit).data());
    }
}
