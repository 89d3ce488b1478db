package org.ccid4j.acs;

import org.ccid4j.Bytes;
import org.ccid4j.MalformedDataException;
import org.ccid4j.ReaderException;
import org.ccid4j.iso7816.CommandApdu;
import org.ccid4j.iso7816.ResponseApdu;
import org.ccid4j.iso7816.StatusWordException;
import org.ccid4j.reader.Card;

/**
 * An ACOS3 card, as far as appendix G of the ACR1222L's manual uses it. It works in any contact or SAM slot. A command
 * that the card refuses is a {@link StatusWordException}. Not safe for use by several threads.
 */
public final class Acos3 {
    private static final int CLASS = 0x80;
    private static final int SUBMIT_CODE = 0x20;
    private static final int START_SESSION = 0x84;
    private static final int SELECT_FILE = 0xA4;
    private static final int READ_RECORD = 0xB2;
    private static final int WRITE_RECORD = 0xD2;

    private static final int ISSUER_CODE = 0x07;
    private static final int CODE_SIZE = 8;
    private static final int RANDOM_SIZE = 8;
    private static final int USER_FILE_SELECTED = 0x91;
    private static final int WRONG_CODE = 0x63C0;
    private static final int TRIES_MASK = 0x0F;

    private static final int NO_FILE = -1;
    private static final int FIRST_SYSTEM_FILE = 0xFF00;
    private static final int PERSONALISATION_FILE = 0xFF02;
    private static final int USER_FILE_MANAGEMENT_FILE = 0xFF04;

    private final Card card;
    private int selected = NO_FILE;

    private Acos3(Card card) {
        this.card = card;
    }

    /** Treats {@code card} as an ACOS3. Nothing is sent. */
    public static Acos3 of(Card card) {
        return new Acos3(card);
    }

    /** Eight random bytes. */
    public Bytes random() throws ReaderException {
        return fetch(
                "Fetching a random number",
                CommandApdu.of(CLASS, START_SESSION, 0, 0).withNe(RANDOM_SIZE));
    }

    /** Submits the issuer code of eight bytes. A few wrong ones in a row lock it for good. */
    public void submitIssuerCode(Bytes code) throws ReaderException {
        Limits.sized("the issuer code", code, CODE_SIZE, CODE_SIZE);
        ResponseApdu response =
                card.transmit(CommandApdu.of(CLASS, SUBMIT_CODE, ISSUER_CODE, 0).withData(code));
        if ((response.statusWord() & ~TRIES_MASK) == WRONG_CODE) {
            throw new StatusWordException(
                    "The issuer code is wrong for the ACOS3 in " + card.slot() + ". Tries left before it locks: "
                            + (response.sw2() & TRIES_MASK),
                    response.statusWord());
        }
        response.requireSuccess(named("Submitting the issuer code"));
    }

    /** Selects the file whose records are read and written from now on. */
    public void selectFile(int id) throws ReaderException {
        Bytes name = fileName(Limits.inRange("a file ID", id, 0, 0xFFFF));
        selected = NO_FILE;
        ResponseApdu response =
                card.transmit(CommandApdu.of(CLASS, SELECT_FILE, 0, 0).withData(name));
        if (response.sw1() != USER_FILE_SELECTED) {
            response.requireSuccess(named("Selecting file " + name));
        }
        selected = id;
    }

    /** Reads from a record of the selected file. Records and offsets count from 0. */
    public Bytes readRecord(int record, int offset, int length) throws ReaderException {
        CommandApdu command = recordCommand(READ_RECORD, record, offset);
        return fetch("Reading record " + record, command.withNe(Limits.inRange("the length", length, 1, 0xFF)));
    }

    /**
     * Writes into a record of the selected file.
     *
     * @throws IllegalStateException unless {@link #selectFile} has chosen a file, or if that is FF00, FF01 or FF02,
     *     where a bit can end the card's personalisation for good
     */
    public void writeRecord(int record, int offset, Bytes data) throws ReaderException {
        if (selected == NO_FILE) {
            throw new IllegalStateException("select a file before writing a record");
        }
        if (selected >= FIRST_SYSTEM_FILE && selected <= PERSONALISATION_FILE) {
            throw new IllegalStateException("file " + fileName(selected)
                    + " can change the card for good, so writeRecord leaves it alone; see resetPersonalisation");
        }
        write(record, offset, data);
    }

    /**
     * Declares how many user files the card has, and clears its options, in file FF02. Files that it had may be lost.
     * Needs the issuer code. It leaves the card open to further personalisation.
     */
    public void resetPersonalisation(int userFiles) throws ReaderException {
        Limits.inRange("the number of user files", userFiles, 0, 0xFF);
        selectFile(PERSONALISATION_FILE);
        write(0, 0, Bytes.of(0, 0, userFiles, 0));
    }

    /** Defines user file number {@code index}, from 0, as free to read and write. Needs the issuer code. */
    public void defineFile(int index, int id, int recordLength, int records) throws ReaderException {
        Limits.inRange("the index of a file", index, 0, 0xFF);
        Limits.inRange("the ID of a user file", id, 0, FIRST_SYSTEM_FILE - 1);
        Limits.inRange("the record length", recordLength, 1, 0xFF);
        Limits.inRange("the number of records", records, 1, 0xFF);
        selectFile(USER_FILE_MANAGEMENT_FILE);
        write(index, 0, Bytes.of(recordLength, records, 0, 0).concat(fileName(id)));
    }

    private void write(int record, int offset, Bytes data) throws ReaderException {
        CommandApdu command = recordCommand(WRITE_RECORD, record, offset);
        card.transmit(command.withData(Limits.sized("the data for a record", data, 1, 0xFF)))
                .requireSuccess(named("Writing record " + record));
    }

    private Bytes fetch(String action, CommandApdu command) throws ReaderException {
        Bytes data = card.transmit(command).requireSuccess(named(action));
        if (data.length() != command.ne()) {
            throw new MalformedDataException(
                    named(action) + " gave " + data.length() + " of " + command.ne() + " bytes", data);
        }
        return data;
    }

    private String named(String action) {
        return action + " on the ACOS3 in " + card.slot();
    }

    private static CommandApdu recordCommand(int ins, int record, int offset) {
        return CommandApdu.of(
                CLASS,
                ins,
                Limits.inRange("the record number", record, 0, 0xFF),
                Limits.inRange("the offset", offset, 0, 0xFF));
    }

    private static Bytes fileName(int id) {
        return Bytes.of(id >> 8, id & 0xFF);
    }
}
