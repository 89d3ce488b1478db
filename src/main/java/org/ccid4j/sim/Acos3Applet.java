package org.ccid4j.sim;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.ccid4j.Bytes;
import org.ccid4j.sim.internal.Apdu;
import org.ccid4j.sim.internal.Wire;
import org.jspecify.annotations.Nullable;

/** As much of an ACOS3 as the ACR1222L manual uses in appendix G: the issuer code and files of records. */
final class Acos3Applet implements Applet {
    private static final int CLASS = 0x80;
    private static final int SUBMIT_CODE = 0x20;
    private static final int START_SESSION = 0x84;
    private static final int SELECT_FILE = 0xA4;
    private static final int READ_RECORD = 0xB2;
    private static final int WRITE_RECORD = 0xD2;

    private static final int ISSUER_CODE = 0x07;
    private static final int TRIES = 8;
    private static final int PERSONALISATION = 0xFF02;
    private static final int USER_FILE_MANAGEMENT = 0xFF04;
    private static final int MAX_USER_FILES = 31;
    private static final int FILE_COUNT_OFFSET = 2;
    private static final int FILE_ID_OFFSET = 4;

    private static final Bytes CODE = Wire.ascii("ACOSTEST");
    private static final Bytes RANDOM = Bytes.hex("5F9F97C69361B5AD");
    private static final Bytes NOT_ALLOWED = Bytes.of(0x69, 0x82);
    private static final Bytes LOCKED = Bytes.of(0x69, 0x83);
    private static final Bytes NO_FILE_SELECTED = Bytes.of(0x69, 0x85);
    private static final Bytes NO_SUCH_FILE = Bytes.of(0x6A, 0x82);
    private static final Bytes NO_SUCH_RECORD = Bytes.of(0x6A, 0x83);

    private record File(int id, int recordLength, int records) {}

    /** By file ID in the high bytes and record number in the low one. */
    private final Map<Integer, Bytes> records = new HashMap<>();

    private int triesLeft = TRIES;
    private boolean issuer;
    private @Nullable File selected;

    @Override
    public Bytes process(Bytes command) {
        Apdu apdu = Apdu.parse(command);
        if (apdu == null) {
            return Apdu.WRONG_LENGTH;
        }
        if (apdu.cla() != CLASS) {
            return Apdu.UNKNOWN_CLASS;
        }
        return switch (apdu.ins()) {
            case START_SESSION -> apdu.expected() == RANDOM.length() ? RANDOM.concat(Apdu.OK) : Apdu.WRONG_LENGTH;
            case SUBMIT_CODE -> submit(apdu);
            case SELECT_FILE -> apdu.data().length() == 2 ? select(Wire.be16(apdu.data(), 0)) : Apdu.WRONG_LENGTH;
            case READ_RECORD, WRITE_RECORD -> selected == null ? NO_FILE_SELECTED : access(selected, apdu);
            default -> Apdu.UNKNOWN_INSTRUCTION;
        };
    }

    @Override
    public void reset() {
        issuer = false;
        selected = null;
    }

    private Bytes submit(Apdu apdu) {
        if (apdu.p1() != ISSUER_CODE || apdu.p2() != 0) {
            return Apdu.WRONG_P1_P2;
        }
        if (apdu.data().length() != CODE.length()) {
            return Apdu.WRONG_LENGTH;
        }
        if (triesLeft == 0) {
            return LOCKED;
        }
        issuer = apdu.data().equals(CODE);
        triesLeft = issuer ? TRIES : triesLeft - 1;
        return issuer ? Apdu.OK : Bytes.of(0x63, 0xC0 | triesLeft);
    }

    private Bytes select(int id) {
        File personalisation = new File(PERSONALISATION, 4, 3);
        int userFiles = Math.min(read(personalisation, 0).get(FILE_COUNT_OFFSET), MAX_USER_FILES);
        File management = new File(USER_FILE_MANAGEMENT, 6, userFiles);
        if (id == PERSONALISATION || id == USER_FILE_MANAGEMENT) {
            selected = id == PERSONALISATION ? personalisation : management;
            return Apdu.OK;
        }
        for (int i = 0; i < userFiles; i++) {
            Bytes definition = read(management, i);
            if (Wire.be16(definition, FILE_ID_OFFSET) == id) {
                selected = new File(id, definition.get(0), definition.get(1));
                return Bytes.of(0x91, i);
            }
        }
        return NO_SUCH_FILE;
    }

    private Bytes access(File file, Apdu apdu) {
        boolean writing = apdu.ins() == WRITE_RECORD;
        if (writing && !issuer && (file.id() == PERSONALISATION || file.id() == USER_FILE_MANAGEMENT)) {
            return NOT_ALLOWED;
        }
        if (apdu.p1() >= file.records()) {
            return NO_SUCH_RECORD;
        }
        int end = apdu.p2() + (writing ? apdu.data().length() : apdu.expected());
        if (end == apdu.p2() || end > file.recordLength()) {
            return Apdu.WRONG_LENGTH;
        }
        Bytes old = read(file, apdu.p1());
        if (!writing) {
            return old.slice(apdu.p2(), end).concat(Apdu.OK);
        }
        records.put(
                file.id() << 8 | apdu.p1(),
                old.slice(0, apdu.p2()).concat(apdu.data()).concat(old.slice(end)));
        return Apdu.OK;
    }

    private Bytes read(File file, int number) {
        Bytes stored = records.getOrDefault(file.id() << 8 | number, Bytes.EMPTY);
        return Bytes.of(Arrays.copyOf(stored.toArray(), file.recordLength()));
    }
}
