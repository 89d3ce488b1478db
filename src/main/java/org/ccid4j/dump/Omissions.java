package org.ccid4j.dump;

import java.util.List;

/**
 * What a file's format could not say about an image. Tell the user unless it {@link #isEmpty()}.
 *
 * @param zeroFilledBlocks the blocks whose unknown bytes stand in the file as zeros, in order
 * @param droppedFields what the image has beside its memory and the file has not, such as "Signature"
 */
public record Omissions(List<Integer> zeroFilledBlocks, List<String> droppedFields) {
    /** Copies both lists. */
    public Omissions {
        zeroFilledBlocks = List.copyOf(zeroFilledBlocks);
        droppedFields = List.copyOf(droppedFields);
    }

    /** Whether the file holds the whole image. */
    public boolean isEmpty() {
        return zeroFilledBlocks.isEmpty() && droppedFields.isEmpty();
    }
}
