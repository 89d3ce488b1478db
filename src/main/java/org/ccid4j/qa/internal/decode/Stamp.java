package org.ccid4j.qa.internal.decode;

import java.time.Duration;
import java.util.Optional;
import org.ccid4j.Bytes;

/** When and where a frame was seen. */
record Stamp(long packet, Duration time, String endpoint, boolean toReader) {
    /** A frame that is no CCID bulk message. */
    DecodedFrame event(String message, String status, String name, String data) {
        return new DecodedFrame(
                packet,
                time,
                endpoint,
                toReader,
                message,
                Optional.empty(),
                Optional.empty(),
                status,
                Optional.empty(),
                name,
                data);
    }

    DecodedFrame message(
            String message, Bytes header, String status, Optional<Duration> roundTrip, String name, Span data) {
        return new DecodedFrame(
                packet,
                time,
                endpoint,
                toReader,
                message,
                Optional.of(header.get(Header.SLOT)),
                Optional.of(header.get(Header.SEQUENCE)),
                status,
                roundTrip,
                name,
                data.toString());
    }
}
