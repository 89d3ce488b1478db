package org.ccid4j.sim.internal.tag;

import org.ccid4j.Bytes;
import org.ccid4j.sim.internal.Apdu;
import org.ccid4j.sim.internal.Wire;

/** An NFC Forum Type 4 tag of mapping version 2.0. Its memory is the capability container, then the NDEF file. */
final class Type4Tag extends Layer4Tag {
    private static final int SELECT = 0xA4;
    private static final int READ_BINARY = 0xB0;
    private static final int UPDATE_BINARY = 0xD6;
    private static final int BY_NAME = 0x04;
    private static final int CONTAINER_ID = 0xE103;
    private static final int NDEF_FILE_SIZE = 2048;

    // Offsets in the capability container.
    private static final int MAX_READ = 3;
    private static final int MAX_WRITE = 5;
    private static final int FILE_ID = 9;
    private static final int FILE_SIZE = 11;
    private static final int READ_ACCESS = 13;
    private static final int WRITE_ACCESS = 14;
    private static final int CONTAINER_SIZE = 15;

    private static final Bytes APPLICATION = Bytes.hex("D2760000850101");
    private static final Bytes NOT_FOUND = Bytes.of(0x6A, 0x82);
    private static final Bytes NO_FILE_SELECTED = Bytes.of(0x69, 0x86);
    private static final Bytes DENIED = Bytes.of(0x69, 0x82);
    private static final Bytes OUTSIDE_FILE = Bytes.of(0x6B, 0x00);

    private enum Selection {
        NOTHING,
        APPLICATION,
        CONTAINER,
        NDEF
    }

    private Selection selection = Selection.NOTHING;

    Type4Tag(Identity identity) {
        super(identity, new Memory(CONTAINER_SIZE + NDEF_FILE_SIZE, 1));
        memory.set(0, Bytes.hex("000F 20 003B 0034 0406 E104 0800 00 00"));
    }

    @Override
    void endSession() {
        selection = Selection.NOTHING;
    }

    @Override
    Answer answer(Bytes frame) {
        Apdu apdu = Apdu.parse(frame);
        if (apdu == null || apdu.cla() != 0) {
            return Answer.of(apdu == null ? Apdu.WRONG_LENGTH : Apdu.UNKNOWN_CLASS);
        }
        return Answer.of(
                switch (apdu.ins()) {
                    case SELECT -> choose(apdu);
                    case READ_BINARY, UPDATE_BINARY -> access(apdu);
                    default -> Apdu.UNKNOWN_INSTRUCTION;
                });
    }

    private Bytes choose(Apdu apdu) {
        Bytes name = apdu.data();
        if (apdu.p1() == BY_NAME && name.equals(APPLICATION)) {
            selection = Selection.APPLICATION;
        } else if (apdu.p1() != 0 || selection == Selection.NOTHING) {
            return NOT_FOUND;
        } else if (name.equals(Wire.be16(CONTAINER_ID))) {
            selection = Selection.CONTAINER;
        } else if (name.equals(memory.blocks(FILE_ID, 2))) {
            selection = Selection.NDEF;
        } else {
            return NOT_FOUND;
        }
        return Apdu.OK;
    }

    private Bytes access(Apdu apdu) {
        boolean ndef = selection == Selection.NDEF;
        boolean reading = apdu.ins() == READ_BINARY;
        if (!ndef && selection != Selection.CONTAINER) {
            return NO_FILE_SELECTED;
        }
        if (ndef ? memory.get(reading ? READ_ACCESS : WRITE_ACCESS, 0) != 0 : !reading) {
            return DENIED;
        }
        int offset = apdu.p1() << 8 | apdu.p2();
        int size = ndef ? Math.min(NDEF_FILE_SIZE, field(FILE_SIZE)) : CONTAINER_SIZE;
        int length = reading ? apdu.expected() : apdu.data().length();
        if (offset >= size) {
            return OUTSIDE_FILE;
        }
        if (length == 0 || length > field(reading ? MAX_READ : MAX_WRITE) || offset + length > size) {
            return Apdu.WRONG_LENGTH;
        }
        int address = (ndef ? CONTAINER_SIZE : 0) + offset;
        if (reading) {
            return memory.blocks(address, length).concat(Apdu.OK);
        }
        memory.set(address, apdu.data());
        return Apdu.OK;
    }

    private int field(int offset) {
        return Wire.be16(memory.blocks(offset, 2), 0);
    }
}
