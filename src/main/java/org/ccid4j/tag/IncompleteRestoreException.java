package org.ccid4j.tag;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import org.ccid4j.ReaderException;
import org.ccid4j.internal.Text;

/** A restore stopped after it had begun to write. The cause says why. */
public final class IncompleteRestoreException extends ReaderException {
    private static final long serialVersionUID = 1L;

    private final int[] written;
    private final int uncertain;

    IncompleteRestoreException(List<Integer> written, int uncertain, ReaderException cause) {
        super(
                "The restore stopped at block " + uncertain
                        + ", which may hold the old or the new data. Blocks written: " + Text.ranges(written)
                        + ". All others are unchanged. " + cause.getMessage(),
                cause);
        this.written = written.stream().mapToInt(Integer::intValue).toArray();
        this.uncertain = uncertain;
    }

    /** The blocks that now hold the image's data, in the order of writing. */
    public List<Integer> writtenBlocks() {
        return List.copyOf(Arrays.stream(written).boxed().collect(Collectors.toList()));
    }

    /** The block that was being written. */
    public int uncertainBlock() {
        return uncertain;
    }
}
