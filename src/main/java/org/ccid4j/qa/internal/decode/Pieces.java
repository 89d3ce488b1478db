package org.ccid4j.qa.internal.decode;

import java.util.function.Consumer;
import org.ccid4j.Bytes;

/** A command or response that comes in pieces, kept so that each piece can be masked by what came before it. */
final class Pieces {
    /** An extended APDU. */
    private static final int MAX_SIZE = 65_544;

    private Bytes whole = Bytes.EMPTY;
    private int lastStart;
    private boolean overflowed;

    void clear() {
        whole = Bytes.EMPTY;
        lastStart = 0;
        overflowed = false;
    }

    /** Forgets the last piece, which is being sent again. */
    void undo() {
        whole = whole.slice(0, lastStart);
    }

    /** Adds {@code piece}, and masks it as {@code mask} masks the whole so far. */
    void add(Span piece, Consumer<Span> mask) {
        overflowed |= whole.length() + piece.length() > MAX_SIZE;
        if (overflowed) {
            piece.hide();
            return;
        }
        lastStart = whole.length();
        whole = whole.concat(piece.bytes());
        Span all = new Span(whole);
        mask.accept(all);
        piece.hideLike(all.from(lastStart));
    }
}
