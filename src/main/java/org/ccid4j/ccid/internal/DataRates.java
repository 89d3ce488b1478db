package org.ccid4j.ccid.internal;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Duration;
import org.ccid4j.ReaderClosedException;
import org.ccid4j.ReaderException;
import org.ccid4j.ReaderGoneException;
import org.ccid4j.ReaderInterruptedException;
import org.ccid4j.internal.Deadline;
import org.ccid4j.iso7816.internal.Rate;
import org.ccid4j.usb.ControlRequest;
import org.jspecify.annotations.Nullable;

/** The rates at which a reader can talk to a card, at its default clock. */
final class DataRates {
    private static final int CLASS_REQUEST_IN = 0xA1;
    private static final int GET_DATA_RATES = 0x03;
    private static final int MAX_LISTED = 256;
    private static final Duration REQUEST_LIMIT = Duration.ofSeconds(2);

    /** Descriptors round their rates either way. */
    private static final double ROUNDING = 2;

    // Cards that offer 95 to 97 are known to take the slower rates down to 94, as libccid asks of them.
    private static final int FASTEST_OF_FAMILY = 0x97;
    private static final int SLOWEST_OF_FAMILY = 0x94;

    private final SlotLink link;
    private final Deadline deadline;
    private int @Nullable [] listed;

    DataRates(SlotLink link, Deadline deadline) {
        this.link = link;
        this.deadline = deadline;
    }

    /** The fastest rate that suits the reader and a card that offers {@code offered}. */
    Rate best(Rate offered) throws ReaderException {
        boolean inFamily = offered.code() > SLOWEST_OF_FAMILY && offered.code() <= FASTEST_OF_FAMILY;
        for (int code = offered.code(); code >= (inFamily ? SLOWEST_OF_FAMILY : offered.code()); code--) {
            Rate rate = new Rate(code);
            if (rate.isFasterThan(Rate.DEFAULT) && supports(rate)) {
                return rate;
            }
        }
        return Rate.DEFAULT;
    }

    boolean supports(Rate rate) throws ReaderException {
        if (!rate.isFasterThan(Rate.DEFAULT)) {
            return true;
        }
        double wanted = rate.bitsPerSecond(link.descriptor().defaultClockKilohertz());
        if (wanted == 0 || wanted > link.address().ccidInterface().maxDataRate() + ROUNDING) {
            return false;
        }
        if (listed == null) {
            listed = link.descriptor().dataRateCount() == 0 ? new int[0] : askReader();
        }
        for (int candidate : listed) {
            if (Math.abs(candidate - wanted) < ROUNDING) {
                return true;
            }
        }
        return listed.length == 0;
    }

    /** Empty if the reader refuses, as many do. */
    private int[] askReader() throws ReaderException {
        ControlRequest request = new ControlRequest(
                CLASS_REQUEST_IN,
                GET_DATA_RATES,
                0,
                link.address().ccidInterface().number());
        byte[] reply = new byte[MAX_LISTED * Integer.BYTES];
        try {
            int length = link.connection()
                    .control(request, reply, deadline.atMost(REQUEST_LIMIT).remaining());
            int[] rates = new int[length % Integer.BYTES == 0 ? length / Integer.BYTES : 0];
            ByteBuffer.wrap(reply).order(ByteOrder.LITTLE_ENDIAN).asIntBuffer().get(rates);
            return rates;
        } catch (ReaderGoneException | ReaderClosedException | ReaderInterruptedException e) {
            throw e;
        } catch (ReaderException refused) {
            return new int[0];
        }
    }
}
