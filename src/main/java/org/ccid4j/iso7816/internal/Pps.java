package org.ccid4j.iso7816.internal;

import java.util.Optional;
import org.ccid4j.Bytes;
import org.ccid4j.iso7816.Protocol;

/**
 * A request for a protocol and a rate (ISO 7816-3, section 9).
 *
 * @param protocol one that the card offers
 * @param rate no faster than the card offers
 */
public record Pps(Protocol protocol, Rate rate) {
    private static final int PPSS = 0xFF;
    private static final int HAS_PPS1 = 0x10;

    public Bytes request() {
        return encode(!rate.equals(Rate.DEFAULT));
    }

    /** The rate in force after {@code response}; empty if the exchange failed, and the card needs a reset. */
    public Optional<Rate> agreedRate(Bytes response) {
        if (response.equals(encode(true))) {
            return Optional.of(rate);
        }
        // The standard has a card decline the rate by leaving PPS1 out. One that names the default means the same.
        boolean declined =
                response.equals(encode(false)) || response.equals(new Pps(protocol, Rate.DEFAULT).encode(true));
        return declined ? Optional.of(Rate.DEFAULT) : Optional.empty();
    }

    private Bytes encode(boolean withRate) {
        Bytes body = withRate
                ? Bytes.of(PPSS, HAS_PPS1 | protocol.number(), rate.code())
                : Bytes.of(PPSS, protocol.number());
        return body.concat(Checksum.LRC.of(body));
    }
}
