package org.ccid4j.tag;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.HashSet;
import java.util.Set;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;
import org.ccid4j.tag.AccessConditions.Operation;
import org.ccid4j.tag.internal.TagLink.Ability;

/** The value blocks of a MIFARE Classic: a number, its inverse and the number again, then an address four times. */
final class ClassicValues {
    private static final String NOT_REPEATED =
            "it may be no value block, or the key may lack the right. Read the value before trying again";

    private final TagChannel channel;
    private final ClassicKeys keys;
    private final ClassicMemory memory;

    ClassicValues(TagChannel channel, ClassicKeys keys, ClassicMemory memory) {
        this.channel = channel;
        this.keys = keys;
        this.memory = memory;
    }

    int read(int block) throws ReaderException {
        String action = "Reading the value in block " + block;
        open(block, Operation.READ, block, Operation.READ, action);
        if (!channel.has(Ability.VALUE_COMMANDS)) {
            Bytes data = memory.tryRead(block, 1).orElseThrow(() -> channel.refused(action, "the tag refused"));
            int value = ByteBuffer.wrap(data.toArray())
                    .order(ByteOrder.LITTLE_ENDIAN)
                    .getInt();
            if (!encode(value, data.get(3 * Integer.BYTES)).equals(data)) {
                throw channel.refused(action, "it is no value block");
            }
            return value;
        }
        int le = channel.has(Ability.VALUE_READ_WITHOUT_LENGTH) ? 0 : Integer.BYTES;
        Bytes value = channel.demand(StorageApdus.readValue(block, le), action, "it may be no value block");
        if (value.length() != Integer.BYTES) {
            throw channel.malformed(action, value);
        }
        return ByteBuffer.wrap(value.toArray()).getInt();
    }

    void store(int block, int value) throws ReaderException {
        if (!channel.has(Ability.VALUE_COMMANDS)) {
            memory.write(block, encode(value, block));
            return;
        }
        String action = "Storing a value in block " + block;
        open(block, Operation.WRITE, block, Operation.WRITE, action);
        channel.demand(StorageApdus.changeValue(StorageApdus.STORE, block, 0, value), action, "the tag refused");
    }

    /** {@code operation} is an increment or a decrement. */
    void change(Operation operation, int block, int amount, int target) throws ReaderException {
        boolean up = operation == Operation.INCREMENT;
        String action = (up ? "Incrementing" : "Decrementing") + " block " + block;
        channel.require(Ability.VALUE_COMMANDS, action);
        if (target != block) {
            channel.require(Ability.VALUE_TARGETS, action + " into another block");
        }
        open(block, operation, target, Operation.DECREMENT, action);
        int code = up ? StorageApdus.INCREMENT : StorageApdus.DECREMENT;
        channel.demand(
                StorageApdus.changeValue(code, block, target == block ? 0 : target, amount), action, NOT_REPEATED);
    }

    void copy(int source, int target) throws ReaderException {
        String action = "Copying the value in block " + source;
        channel.require(Ability.VALUE_COMMANDS, action);
        open(source, Operation.DECREMENT, target, Operation.DECREMENT, action);
        channel.demand(StorageApdus.copyValue(source, target), action, NOT_REPEATED);
    }

    private void open(int source, Operation onSource, int target, Operation onTarget, String action)
            throws ReaderException {
        int sector = Sectors.of(source);
        if (!keys.isOpenedByCaller(sector)) {
            Set<KeyType> allowed = new HashSet<>(memory.keysFor(onSource, source));
            allowed.retainAll(memory.keysFor(onTarget, target));
            memory.open(sector, allowed, action);
        }
    }

    private static Bytes encode(int value, int address) {
        ByteBuffer block = ByteBuffer.allocate(Sectors.BLOCK_SIZE).order(ByteOrder.LITTLE_ENDIAN);
        block.putInt(value).putInt(~value).putInt(value);
        block.put((byte) address).put((byte) ~address).put((byte) address).put((byte) ~address);
        return Bytes.of(block.array());
    }
}
