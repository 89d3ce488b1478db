package org.ccid4j.sim;

import org.ccid4j.Bytes;
import org.ccid4j.sim.internal.Apdu;
import org.ccid4j.sim.internal.tag.Answer;
import org.ccid4j.sim.internal.tag.ClassicTag;
import org.ccid4j.sim.internal.tag.PicoPassTag;
import org.ccid4j.sim.internal.tag.SrixTag;
import org.ccid4j.sim.internal.tag.Tag;
import org.ccid4j.sim.internal.tag.TopazTag;
import org.ccid4j.sim.internal.tag.UltralightTag;
import org.jspecify.annotations.Nullable;

/** One Read Binary or Update Binary, taken apart into a tag's own commands. A failure leaves earlier blocks written. */
final class BlockTransfer {
    private static final int MAX_ADDRESS = 0xFF;
    private static final int OTHER_MODE = 0x08;

    private final Tag tag;
    private final int mode;
    private int address;

    BlockTransfer(Tag tag, Apdu apdu) {
        this.tag = tag;
        mode = apdu.p1() >> 4;
        address = (apdu.p1() & 0x0F) << 8 | apdu.p2();
    }

    /** Null if the tag refuses any part. */
    @Nullable
    Bytes read(int length) {
        Bytes data = Bytes.EMPTY;
        while (data.length() < length) {
            Bytes piece = isModeKnown() ? readPiece() : Bytes.EMPTY;
            if (piece.isEmpty()) {
                return null;
            }
            data = data.concat(piece);
            advance(piece.length());
        }
        return data.slice(0, length);
    }

    boolean write(Bytes data) {
        if (!isModeKnown()
                || (!(tag instanceof TopazTag) && data.length() % tag.memory().blockSize() != 0)) {
            return false;
        }
        for (int done = 0; done < data.length(); ) {
            int size = !(tag instanceof TopazTag) || address >= TopazTag.STATIC_BYTES
                    ? tag.memory().blockSize()
                    : 1;
            if (done + size > data.length() || !writePiece(data.slice(done, done + size))) {
                return false;
            }
            done += size;
            advance(size);
        }
        return true;
    }

    /** The other mode includes a Classic's trailers, and writes to a Topaz without erasing. */
    private boolean isModeKnown() {
        return mode == 0 || (mode == OTHER_MODE && (tag instanceof ClassicTag || tag instanceof TopazTag));
    }

    private Bytes readPiece() {
        if (tag instanceof TopazTag && address >= TopazTag.STATIC_BYTES) {
            Bytes block = fetch(TopazTag.READ_8, address / TopazTag.BLOCK);
            return block.isEmpty() ? block : block.slice(address % TopazTag.BLOCK);
        }
        if (tag instanceof ClassicTag || tag instanceof UltralightTag) {
            return fetch(ClassicTag.READ, address);
        }
        if (tag instanceof TopazTag) {
            return fetch(TopazTag.READ, address);
        }
        if (tag instanceof SrixTag) {
            return fetch(SrixTag.READ, address);
        }
        return tag instanceof PicoPassTag ? fetch(PicoPassTag.READ, address) : Bytes.EMPTY;
    }

    private boolean writePiece(Bytes data) {
        if (tag instanceof TopazTag && data.length() == 1) {
            return send(mode == 0 ? TopazTag.WRITE_ERASE : TopazTag.WRITE_NO_ERASE, address, data)
                    .succeeded();
        }
        if (tag instanceof TopazTag) {
            int code = mode == 0 ? TopazTag.WRITE_ERASE_8 : TopazTag.WRITE_NO_ERASE_8;
            return address % TopazTag.BLOCK == 0
                    && send(code, address / TopazTag.BLOCK, data).succeeded();
        }
        if (tag instanceof SrixTag) {
            // The tag acknowledges nothing, so the reader can only see that the block still answers.
            send(SrixTag.WRITE, address, data);
            return !fetch(SrixTag.READ, address).isEmpty();
        }
        if (tag instanceof ClassicTag || tag instanceof UltralightTag) {
            return send(tag instanceof ClassicTag ? ClassicTag.WRITE : UltralightTag.WRITE, address, data)
                    .succeeded();
        }
        return tag instanceof PicoPassTag
                && send(PicoPassTag.UPDATE, address, data).succeeded();
    }

    private void advance(int bytes) {
        address += tag instanceof TopazTag ? bytes : bytes / tag.memory().blockSize();
        if (tag instanceof ClassicTag && mode == 0 && address == ClassicTag.trailerOf(address)) {
            address++;
        }
    }

    private Bytes fetch(int code, int at) {
        Answer answer = send(code, at, Bytes.EMPTY);
        return answer.isData() ? answer.data() : Bytes.EMPTY;
    }

    private Answer send(int code, int at, Bytes data) {
        return at > MAX_ADDRESS
                ? Answer.SILENCE
                : tag.exchange(Bytes.of(code, at).concat(data));
    }
}
