package org.ccid4j.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.stream.Stream;
import org.ccid4j.Bytes;

/**
 * What the fuzzer gives a target: two bytes that choose what to try, then a body. A body may hold parts, which a
 * separator divides: unlike length fields, that survives the insertions and deletions of a fuzzer.
 */
public record Input(int choice, int variant, Bytes body) {
    private static final Bytes SEPARATOR = Bytes.of(0xF7, 0xD9);
    private static final int HEAD_SIZE = 2;

    public static Input of(int choice, int variant, List<Bytes> parts) {
        Bytes body = Bytes.EMPTY;
        for (int i = 0; i < parts.size(); i++) {
            body = body.concat(i == 0 ? Bytes.EMPTY : SEPARATOR).concat(parts.get(i));
        }
        return new Input(choice, variant, body);
    }

    public static Input ofHex(int choice, int variant, String... parts) {
        return of(choice, variant, Stream.of(parts).map(Bytes::hex).toList());
    }

    public static Input ofText(int choice, int variant, String text) {
        return new Input(choice, variant, Bytes.of(text.getBytes(UTF_8)));
    }

    static Input decode(byte[] data) {
        Bytes bytes = Bytes.of(Arrays.copyOf(data, Math.max(HEAD_SIZE, data.length)));
        return new Input(bytes.get(0), bytes.get(1), bytes.slice(HEAD_SIZE));
    }

    Bytes encode() {
        return Bytes.of(choice, variant).concat(body);
    }

    public <T> T choose(List<T> options) {
        return options.get(choice % options.size());
    }

    public String text() {
        return new String(body.toArray(), UTF_8);
    }

    /** At least one part. */
    public Deque<Bytes> parts() {
        Deque<Bytes> parts = new ArrayDeque<>();
        int start = 0;
        for (int i = 0; i + 1 < body.length(); i++) {
            if (body.get(i) == SEPARATOR.get(0) && body.get(i + 1) == SEPARATOR.get(1)) {
                parts.add(body.slice(start, i));
                start = i + SEPARATOR.length();
            }
        }
        parts.add(body.slice(start));
        return parts;
    }
}
