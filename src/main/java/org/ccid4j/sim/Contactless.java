package org.ccid4j.sim;

import java.util.Optional;
import org.ccid4j.Bytes;

/**
 * The contactless side of a reader: the antenna, the RF chip, and the firmware's commands for tags. It is called under
 * the reader's lock, and must not block.
 */
interface Contactless {
    /** A card enters the field, which is empty. */
    void tap(SimulatedCard card);

    void lift();

    /** The card on the antenna, detected or not. */
    Optional<SimulatedCard> card();

    /**
     * Polls as the {@link RfSettings} allow, and gives the card that the host is to see in the slot. It is called
     * around every transfer, so it must be cheap. A change takes the slot's power and sends an interrupt.
     */
    Optional<SimulatedCard> poll();

    /** Activates the detected card afresh and gives its ATR; empty if it is mute. */
    Optional<Bytes> powerOn();

    void powerOff();

    /**
     * Answers an XfrBlock of at least one byte that is no reader command; empty if the card is mute. The ACR122U passes
     * class FF with no card too.
     */
    Optional<Bytes> transmit(Bytes command);

    /** Answers an Escape that is no reader command; empty if it is unknown here too. */
    Optional<Bytes> escape(Bytes command);

    /** The reader was unplugged: keys, sessions and the chip's state are lost, and the card stays on the antenna. */
    void powerCycle();

    /** Makes every read of more than this many bytes fail. */
    void setReadLimit(int bytes);

    /** The type of the detected card, as the ACR1552U's Read PICC Type codes it (manual 1.05, section 6.1.9). */
    int piccType();
}
