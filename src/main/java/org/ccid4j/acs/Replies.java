package org.ccid4j.acs;

import java.util.Optional;
import org.ccid4j.Bytes;

/** Reads the pieces that replies of all models are made of. */
final class Replies {
    static final Bytes SUCCESS = Bytes.of(0x90, 0x00);
    static final Bytes FAILURE = Bytes.of(0x63, 0x00);

    private Replies() {}

    static boolean endsInSuccess(Bytes reply) {
        return reply.length() >= 2 && reply.slice(reply.length() - 2).equals(SUCCESS);
    }

    /** Whether {@code reply} is nothing but an ISO 7816 warning or error. */
    static boolean isRefusal(Bytes reply) {
        return reply.length() == 2 && reply.get(0) >= 0x62 && reply.get(0) <= 0x6F;
    }

    static Bytes withoutSuccess(Bytes reply) {
        return endsInSuccess(reply) ? reply.slice(0, reply.length() - 2) : reply;
    }

    /** The printable ASCII that {@code data} holds before any padding, if it holds some and nothing else. */
    static Optional<String> text(Bytes data) {
        int end = data.length();
        while (end > 0 && (data.get(end - 1) <= ' ' || data.get(end - 1) == 0xFF)) {
            end--;
        }
        StringBuilder text = new StringBuilder();
        for (int i = 0; i < end; i++) {
            if (data.get(i) < ' ' || data.get(i) > '~') {
                return Optional.empty();
            }
            text.append((char) data.get(i));
        }
        return end == 0 ? Optional.empty() : Optional.of(text.toString());
    }
}
