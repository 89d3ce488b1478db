package org.ccid4j.ccid.internal;

import java.time.Duration;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;
import org.ccid4j.ccid.CcidCommand;
import org.ccid4j.ccid.Chaining;
import org.ccid4j.ccid.CommandFailedException;
import org.ccid4j.ccid.Feature;
import org.ccid4j.iso7816.internal.BadBlockException;
import org.ccid4j.iso7816.internal.LinkTerms;
import org.ccid4j.iso7816.internal.T1;

/** TPDU level with T=1: the host runs the protocol, with one block in each XfrBlock. */
final class T1Transport implements Transport {
    /** With its headers and checksum, a field of this size fits one USB packet. */
    private static final int ONE_PACKET_FIELD = 48;

    private final T1 protocol;
    private final Duration patience;

    T1Transport(SlotLink link, LinkTerms terms, Duration patience) {
        int fieldLimit = Math.min(
                link.has(Quirk.SHORT_T1_BLOCKS) ? ONE_PACKET_FIELD : T1.MAX_FIELD,
                link.address().ccidInterface().maxDataLength() - T1.OVERHEAD);
        long maxIfsd = link.descriptor().maxIfsd();
        boolean hostAsks = maxIfsd > 0 && !link.descriptor().has(Feature.AUTO_IFSD) && !link.has(Quirk.NO_IFSD_REQUEST);
        int ifsd = hostAsks ? (int) Math.min(maxIfsd, fieldLimit) : T1.DEFAULT_FIELD;
        this.protocol = new T1("The card in " + link, terms, ifsd, fieldLimit);
        this.patience = patience;
    }

    @Override
    public Bytes transmit(Bytes command, BlockExchange card) throws ReaderException {
        return protocol.transmit(command, (block, waitMultiplier) -> exchange(block, waitMultiplier, card));
    }

    @Override
    public void loseStep() {
        protocol.loseStep();
    }

    private Bytes exchange(Bytes block, int waitMultiplier, BlockExchange card)
            throws ReaderException, BadBlockException {
        CcidCommand command = CcidCommand.xfrBlock(waitMultiplier, Chaining.WHOLE, block);
        try {
            return card.send(command, patience.multipliedBy(Math.max(1, waitMultiplier)))
                    .data();
        } catch (CommandFailedException e) {
            // The card still has power here, or its session would have ended.
            throw switch (e.error()) {
                case SlotError.PARITY -> new BadBlockException("a parity error", true);
                case SlotError.OVERRUN -> new BadBlockException("an overrun", false);
                case SlotError.MUTE -> new BadBlockException("no answer", false);
                default -> throw e;
            };
        }
    }
}
