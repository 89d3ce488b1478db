package org.ccid4j.tag;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.ccid4j.Bytes;
import org.ccid4j.MalformedDataException;
import org.ccid4j.ReaderException;
import org.ccid4j.ndef.internal.NdefTlv;

/**
 * NDEF on a MIFARE Classic (NXP AN1304 and AN1305): the data blocks of the sectors that the application directory gives
 * to NDEF form one row of TLVs. The user byte of sector 0 announces the directory, that of an NDEF sector its access.
 */
final class NdefClassic implements NdefMapping {
    private static final int BLOCK_SIZE = Sectors.BLOCK_SIZE;
    private static final Bytes DIRECTORY_KEY = Bytes.hex("A0A1A2A3A4A5");
    private static final Bytes NDEF_KEY = Bytes.hex("D3F7D3F7D3F7");

    /** Either key reads, and key B writes. */
    private static final AccessConditions DIRECTORY_ACCESS = new AccessConditions(0b100, 0b100, 0b100, 0b011);

    /** Either key reads and writes, and key B changes the trailer. */
    private static final AccessConditions NDEF_ACCESS = new AccessConditions(0b000, 0b000, 0b000, 0b011);

    // The user byte of sector 0.
    private static final int HAS_DIRECTORY = 0x80;
    private static final int MANY_APPLICATIONS = 0x40;
    private static final int DIRECTORY_VERSION = 0x03;

    // The user byte of an NDEF sector. Some writers leave it as it came from the factory.
    private static final int VERSION_AND_FREE_ACCESS = 0x40;
    private static final int READ_ACCESS = 0x0C;
    private static final int WRITE_ACCESS = 0x03;
    private static final int FACTORY_USER_BYTE = 0x69;

    private final ClassicTag tag;

    NdefClassic(ClassicTag tag) {
        this.tag = tag;
    }

    @Override
    public Optional<NdefStore> find() throws ReaderException {
        List<Integer> sectors = ndefSectors();
        sectors.forEach(sector -> tag.keys.hint(sector, KeyType.A, NDEF_KEY));
        for (int i = 0; i < sectors.size(); i++) {
            // Proprietary sectors may come first.
            if (grants(sectors.get(i), READ_ACCESS)) {
                Blocks blocks = new Blocks(sectors.subList(i, sectors.size()));
                TlvImage image = new TlvImage(blocks, blocks.size());
                return new TlvArea(image, 0, image.size(), false).findStore(grants(sectors.get(i), WRITE_ACCESS));
            }
        }
        if (!sectors.isEmpty() && !tag.memory.trailer(sectors.get(0)).isPresent()) {
            throw tag.memory.denied(sectors.get(0), Set.of(), "Reading the NDEF sectors");
        }
        return Optional.empty();
    }

    @Override
    public Optional<NdefStore> findToFormat() throws ReaderException {
        try {
            return find();
        } catch (MalformedDataException damagedDirectory) {
            return Optional.empty();
        }
    }

    /** Sector 0 comes last, and its trailer, which announces the directory, last of all. */
    @Override
    public Format planFormat() throws ReaderException {
        int version = tag.sectorCount() > MadDirectory.SECOND.sector() ? 2 : 1;
        List<NdefStore.Step> steps = new ArrayList<>();
        Bytes present = Bytes.EMPTY;
        for (int i = 1; i <= tag.sectorCount(); i++) {
            int sector = i % tag.sectorCount();
            int first = Math.max(1, Sectors.firstBlock(sector));
            present = present.concat(tag.read(first, Sectors.trailer(sector) - first));
            Optional<MadDirectory> part = Arrays.stream(MadDirectory.values())
                    .filter(directory -> directory.sector() == sector)
                    .findFirst();
            if (part.isPresent()) {
                planBlocks(steps, first, part.get().allNdef(tag.sectorCount()));
                planTrailer(
                        steps, sector, DIRECTORY_KEY, DIRECTORY_ACCESS, HAS_DIRECTORY | MANY_APPLICATIONS | version);
                continue;
            }
            if (sector == 1) {
                planBlocks(
                        steps,
                        first,
                        Bytes.of(Arrays.copyOf(NdefTlv.encode(Bytes.EMPTY).toArray(), BLOCK_SIZE)));
            }
            planTrailer(steps, sector, NDEF_KEY, NDEF_ACCESS, VERSION_AND_FREE_ACCESS);
        }
        List<String> warnings = new ArrayList<>(NdefMapping.lossOf(present));
        warnings.add("replaces key A and the access conditions of all " + tag.sectorCount() + " sectors");
        return new Format(steps, List.copyOf(warnings));
    }

    /** None if sector 0 has no directory, or does not open with the directory's key or one that was given. */
    private List<Integer> ndefSectors() throws ReaderException {
        tag.memory.forgetTrailers();
        tag.keys.hint(0, KeyType.A, DIRECTORY_KEY);
        int announcement = userByte(0).orElse(0);
        if ((announcement & HAS_DIRECTORY) == 0) {
            return List.of();
        }
        List<Integer> sectors = new ArrayList<>(ndefSectors(MadDirectory.FIRST));
        if ((announcement & DIRECTORY_VERSION) == 2 && tag.sectorCount() > MadDirectory.SECOND.sector()) {
            sectors.addAll(ndefSectors(MadDirectory.SECOND));
        }
        return sectors;
    }

    private List<Integer> ndefSectors(MadDirectory part) throws ReaderException {
        return part.ndefSectors(tag.read(part.firstBlock(), part.blockCount()), tag.sectorCount());
    }

    private Optional<Integer> userByte(int sector) throws ReaderException {
        return tag.memory.trailer(sector).map(trailer -> trailer.get(Sectors.USER_BYTE_OFFSET));
    }

    private boolean grants(int sector, int access) throws ReaderException {
        return userByte(sector)
                .filter(bits -> (bits & access) == 0 || bits == FACTORY_USER_BYTE)
                .isPresent();
    }

    private void planBlocks(List<NdefStore.Step> steps, int first, Bytes data) throws ReaderException {
        for (int at = 0; at < data.length(); at += BLOCK_SIZE) {
            int block = first + at / BLOCK_SIZE;
            Bytes content = data.slice(at, at + BLOCK_SIZE);
            tag.memory.open(Sectors.of(block), tag.memory.writers(block, content), FORMATTING);
            steps.add(() -> tag.writeBlock(block, content));
        }
    }

    /** Key B stays, so that the owner can still change the sector. A tag either shows it, or needs it for this write. */
    private void planTrailer(List<NdefStore.Step> steps, int sector, Bytes keyA, AccessConditions access, int userByte)
            throws ReaderException {
        Optional<AccessConditions> present = tag.memory.conditions(sector);
        Set<KeyType> allowed = present.filter(
                        conditions -> !conditions.keysToChangeKeys().isEmpty())
                .map(AccessConditions::keysToChangeConditions)
                .orElse(Set.of());
        tag.memory.open(sector, allowed, FORMATTING);
        Optional<Bytes> keyB = allowed.contains(KeyType.B)
                ? tag.keys.proven(sector, KeyType.B).map(key -> key.slice(0, Sectors.KEY_LENGTH))
                : tag.memory.trailer(sector).map(trailer -> Sectors.key(trailer, KeyType.B));
        Bytes kept = keyB.orElseThrow(() -> tag.memory.denied(sector, allowed, FORMATTING));
        planBlocks(
                steps,
                Sectors.trailer(sector),
                keyA.concat(access.bytes()).concat(Bytes.of(userByte)).concat(kept));
    }

    /** The data blocks of some sectors, as one row of bytes. */
    private final class Blocks implements TlvMemory {
        private final int[] numbers;

        Blocks(List<Integer> sectors) {
            this.numbers = sectors.stream()
                    .flatMapToInt(sector -> IntStream.range(Sectors.firstBlock(sector), Sectors.trailer(sector)))
                    .toArray();
        }

        int size() {
            return numbers.length * BLOCK_SIZE;
        }

        @Override
        public int unitSize(int address) {
            return BLOCK_SIZE;
        }

        @Override
        public Bytes read(int address, int wanted) throws ReaderException {
            int block = numbers[address / BLOCK_SIZE];
            int leftInSector = Sectors.trailer(Sectors.of(block)) - block;
            return tag.readSome(block, Math.min(leftInSector, (wanted + BLOCK_SIZE - 1) / BLOCK_SIZE));
        }

        @Override
        public void write(int address, Bytes unit) throws ReaderException {
            tag.writeBlock(numbers[address / BLOCK_SIZE], unit);
        }

        @Override
        public void checkWritable(List<Integer> addresses) throws ReaderException {
            for (int address : addresses) {
                int block = numbers[address / BLOCK_SIZE];
                int sector = Sectors.of(block);
                String action = "Writing block " + block;
                tag.memory.open(sector, tag.memory.keysFor(AccessConditions.Operation.WRITE, block), action);
                if (!grants(sector, WRITE_ACCESS)) {
                    throw tag.channel.refused(
                            action, "sector " + sector + " is marked read-only or proprietary. Nothing was written");
                }
            }
        }
    }
}
