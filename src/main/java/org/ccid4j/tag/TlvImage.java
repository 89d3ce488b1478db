package org.ccid4j.tag;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.SortedSet;
import java.util.TreeSet;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;

/** A copy of a tag's memory that is read as needed, and turns changes into writes of whole units. */
final class TlvImage {
    private final TlvMemory memory;
    private final byte[] bytes;
    private final BitSet known = new BitSet();
    private final SortedSet<Integer> changedUnits = new TreeSet<>();
    private final SortedSet<Integer> plannedUnits = new TreeSet<>();
    private final List<NdefStore.Step> steps = new ArrayList<>();

    /** Nothing at or above the address {@code size} is ever touched. */
    TlvImage(TlvMemory memory, int size) {
        this.memory = memory;
        this.bytes = new byte[size];
    }

    int size() {
        return bytes.length;
    }

    int get(int address) throws ReaderException {
        load(address, address + 1);
        return bytes[address] & 0xFF;
    }

    Bytes get(int from, int to) throws ReaderException {
        load(from, to);
        return Bytes.copyOfRange(bytes, from, to);
    }

    /** Reads what is still missing of a range, in as few commands as the memory allows. */
    void load(int from, int to) throws ReaderException {
        for (int next = known.nextClearBit(from); next < to; next = known.nextClearBit(next)) {
            int start = unitStart(next);
            Bytes read = memory.read(start, to - start);
            for (int i = 0; i < read.length() && start + i < bytes.length; i++) {
                if (!known.get(start + i)) {
                    bytes[start + i] = (byte) read.get(i);
                    known.set(start + i);
                }
            }
        }
    }

    /** Changes the copy only. */
    void set(int address, int value) throws ReaderException {
        if (get(address) != value) {
            bytes[address] = (byte) value;
            changedUnits.add(unitStart(address));
        }
    }

    /** Changes the copy only. */
    void set(int address, Bytes values) throws ReaderException {
        load(address, address + values.length());
        for (int i = 0; i < values.length(); i++) {
            set(address + i, values.get(i));
        }
    }

    /** Plans the writes of all units changed since the last call, with the one that holds {@code last} at the end. */
    void flushEndingAt(int last) {
        boolean lastChanged = changedUnits.remove(unitStart(last));
        changedUnits.forEach(this::planUnit);
        changedUnits.clear();
        if (lastChanged) {
            planUnit(unitStart(last));
        }
    }

    void checkWritable(int address) throws ReaderException {
        memory.checkWritable(List.of(unitStart(address)));
    }

    /** The planned writes, once the memory has agreed to all of them. */
    List<NdefStore.Step> plan() throws ReaderException {
        if (!plannedUnits.isEmpty()) {
            memory.checkWritable(List.copyOf(plannedUnits));
        }
        return List.copyOf(steps);
    }

    private void planUnit(int start) {
        Bytes unit = Bytes.copyOfRange(bytes, start, start + memory.unitSize(start));
        plannedUnits.add(start);
        steps.add(() -> memory.write(start, unit));
    }

    private int unitStart(int address) {
        return address - address % memory.unitSize(address);
    }
}
