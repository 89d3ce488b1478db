package org.ccid4j.sim;

import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.ccid4j.Bytes;
import org.ccid4j.sim.internal.Wire;

/**
 * A phone to hold against a simulated ACR1552U. It finds a tag only while the reader emulates one, and each read or
 * write shows in the reader's emulation status.
 */
public final class SimulatedPhone {
    private static final int NDEF_MAGIC = 0xE1;
    private static final int CAPABILITY_CONTAINER = 4;
    private static final int NULL_TLV = 0x00;
    private static final int NDEF_TLV = 0x03;
    private static final int TERMINATOR_TLV = 0xFE;
    private static final int LONG_LENGTH = 0xFF;

    private static final int FELICA_BLOCK = 16;
    private static final int BLOCK_COUNT = 3;
    private static final int WRITE_FLAG = 9;
    private static final int MESSAGE_LENGTH = 11;
    private static final int CHECKSUM = 14;

    private final Device device;
    private final CardEmulation emulation;

    SimulatedPhone(Device device, CardEmulation emulation) {
        this.device = device;
        this.emulation = emulation;
    }

    /** The Type 2 tag's UID, or the FeliCa's IDm. */
    public Optional<Bytes> uid() {
        return ifEmulating(() -> Optional.of(emulation.uid()));
    }

    /** The memory, from the Type 2 tag's capability container or the FeliCa's block 0 on. */
    public Optional<Bytes> read() {
        return ifEmulating(() -> Optional.of(emulation.readOverTheAir()));
    }

    /** The NDEF message; empty unless the memory is laid out as the NFC Forum's Type 2 or Type 3 demands. */
    public Optional<Bytes> readNdef() {
        return ifEmulating(() -> emulation.isFelica()
                ? type3Message(emulation.readOverTheAir())
                : type2Message(emulation.readOverTheAir()));
    }

    /** Writes at an offset into what {@link #read()} gives, and says whether there was a tag that allowed it. */
    public boolean write(int offset, Bytes data) {
        return device.get(() -> emulation.isActive() && emulation.writeOverTheAir(offset, data));
    }

    private Optional<Bytes> ifEmulating(Supplier<Optional<Bytes>> query) {
        return device.get(() -> emulation.isActive() ? query.get() : Optional.empty());
    }

    private static Optional<Bytes> type2Message(Bytes memory) {
        if (memory.get(0) != NDEF_MAGIC || memory.get(1) >> 4 != 1) {
            return Optional.empty();
        }
        Bytes area = Wire.head(memory.slice(CAPABILITY_CONTAINER), 8 * memory.get(2));
        int at = 0;
        while (at + 1 < area.length() && area.get(at) != TERMINATOR_TLV) {
            int type = area.get(at++);
            if (type == NULL_TLV) {
                continue;
            }
            int length = area.get(at++);
            if (length == LONG_LENGTH && at + 2 <= area.length()) {
                length = Wire.be16(area, at);
                at += 2;
            }
            if (type == NDEF_TLV && at + length <= area.length()) {
                return Optional.of(area.slice(at, at + length));
            }
            at += length;
        }
        return Optional.empty();
    }

    private static Optional<Bytes> type3Message(Bytes memory) {
        int sum = IntStream.range(0, CHECKSUM).map(memory::get).sum();
        int length = memory.get(MESSAGE_LENGTH) << 16 | Wire.be16(memory, MESSAGE_LENGTH + 1);
        Bytes area = Wire.head(memory.slice(FELICA_BLOCK), FELICA_BLOCK * Wire.be16(memory, BLOCK_COUNT));
        boolean sound = sum == Wire.be16(memory, CHECKSUM) && memory.get(WRITE_FLAG) == 0 && length <= area.length();
        return sound ? Optional.of(area.slice(0, length)) : Optional.empty();
    }
}
