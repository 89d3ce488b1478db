package org.ccid4j.tag;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.ccid4j.Bytes;
import org.ccid4j.MalformedDataException;
import org.ccid4j.ReaderException;

/** NFC Forum Type 3, the FeliCa. Block 0 holds the attributes, and the message starts in block 1. */
final class NdefType3 implements NdefMapping {
    private static final int BLOCK_SIZE = FelicaTag.BLOCK_SIZE;
    private static final int SYSTEM = 0x12FC;
    private static final int READ_SERVICE = 0x000B;
    private static final int WRITE_SERVICE = 0x0009;
    private static final int NO_SUCH_SERVICE = 0xA6;
    private static final int LITE_DATA_BLOCKS = 13;
    private static final int WRITE_UNDER_WAY = 0x0F;

    // Offsets in the attribute block.
    private static final int BLOCKS_PER_READ = 1;
    private static final int BLOCK_COUNT = 3;
    private static final int WRITE_FLAG = 9;
    private static final int ACCESS = 10;
    private static final int LENGTH = 11;
    private static final int CHECKSUM = 14;

    private final FelicaTag tag;

    NdefType3(FelicaTag tag) {
        this.tag = tag;
    }

    @Override
    public Optional<NdefStore> find() throws ReaderException {
        if (!tag.selectSystem(SYSTEM) && tag.answersPolls()) {
            return Optional.empty();
        }
        Bytes attributes;
        try {
            attributes = tag.read(READ_SERVICE, 0);
        } catch (TagRefusedException e) {
            if ((e.code().orElse(0) & 0xFF) == NO_SUCH_SERVICE) {
                return Optional.empty();
            }
            throw e;
        }
        if (attributes.get(0) == 0) {
            return Optional.empty();
        }
        if (!attributes.equals(withChecksum(attributes.slice(0, CHECKSUM)))) {
            throw new MalformedDataException("The NDEF attributes of " + tag + " have a wrong checksum", attributes);
        }
        NdefMapping.checkVersion(tag, attributes.get(0) >> 4, 1);
        int blocks = NdefMapping.bigEndian(attributes, BLOCK_COUNT, 2);
        boolean overstated =
                blocks > LITE_DATA_BLOCKS && tag.specialRole(blocks).isPresent();
        return Optional.of(new Store(attributes, overstated ? LITE_DATA_BLOCKS : blocks));
    }

    private static Bytes withChecksum(Bytes fields) {
        return fields.concat(NdefMapping.bigEndian(
                IntStream.range(0, CHECKSUM).map(fields::get).sum(), 2));
    }

    private static int blocksFor(int length) {
        return (length + BLOCK_SIZE - 1) / BLOCK_SIZE;
    }

    private final class Store implements NdefStore {
        private final Bytes attributes;
        private final int blockCount;

        Store(Bytes attributes, int blockCount) {
            this.attributes = attributes;
            this.blockCount = blockCount;
        }

        @Override
        public int capacity() {
            return blockCount * BLOCK_SIZE;
        }

        @Override
        public boolean writable() {
            return attributes.get(ACCESS) != 0;
        }

        /** What an interrupted write has left is no message, whatever length its writer kept. */
        @Override
        public int length() {
            return attributes.get(WRITE_FLAG) == 0 ? NdefMapping.bigEndian(attributes, LENGTH, 3) : 0;
        }

        @Override
        public Bytes read() throws ReaderException {
            int blocks = blocksFor(length());
            int step = Math.max(1, attributes.get(BLOCKS_PER_READ));
            byte[] message = new byte[blocks * BLOCK_SIZE];
            for (int done = 0; done < blocks; done += step) {
                tag.read(READ_SERVICE, 1 + done, Math.min(step, blocks - done)).copyTo(message, done * BLOCK_SIZE);
            }
            return Bytes.copyOfRange(message, 0, length());
        }

        @Override
        public List<Step> planWrite(Bytes message) throws ReaderException {
            int blocks = blocksFor(message.length());
            List<Step> steps = new ArrayList<>();
            if (blocks > 0) {
                // Fails if the attributes overstate the size.
                tag.read(READ_SERVICE, blocks);
                steps.add(writeAttributes(WRITE_UNDER_WAY, 0));
            }
            byte[] padded = Arrays.copyOf(message.toArray(), blocks * BLOCK_SIZE);
            for (int i = 0; i < blocks; i++) {
                steps.add(writeBlock(1 + i, Bytes.copyOfRange(padded, i * BLOCK_SIZE, (i + 1) * BLOCK_SIZE)));
            }
            steps.add(writeAttributes(0, message.length()));
            return steps;
        }

        private Step writeAttributes(int writeFlag, int length) {
            return writeBlock(
                    0,
                    withChecksum(attributes
                            .slice(0, WRITE_FLAG)
                            .concat(Bytes.of(writeFlag, attributes.get(ACCESS)))
                            .concat(NdefMapping.bigEndian(length, 3))));
        }

        /** The capacity keeps a Lite's registers out of reach, so the card need not be asked for each block. */
        private Step writeBlock(int block, Bytes data) {
            return () -> tag.writeIrreversibly(WRITE_SERVICE, block, data);
        }
    }
}
