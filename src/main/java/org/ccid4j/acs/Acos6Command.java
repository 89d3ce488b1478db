package org.ccid4j.acs;

import org.ccid4j.Bytes;
import org.ccid4j.MalformedDataException;
import org.ccid4j.ReaderException;
import org.ccid4j.acs.Acos6Exception.Reason;
import org.ccid4j.iso7816.ResponseApdu;
import org.ccid4j.reader.Card;

/** The instructions of the ACOS6-SAM: how each is sent, and what its status words mean. */
enum Acos6Command {
    SELECT_FILE("Select File", 0x00, 0xA4),
    GENERATE_KEY("Generate Key", 0x80, 0x88),
    DIVERSIFY("Diversify", 0x80, 0x72),
    ENCRYPT("Encrypt", 0x80, 0x74),
    DECRYPT("Decrypt", 0x80, 0x76),
    PREPARE_AUTHENTICATION("Prepare Authentication", 0x80, 0x78),
    VERIFY_AUTHENTICATION("Verify Authentication", 0x80, 0x7A),
    VERIFY_INQUIRE_ACCOUNT("Verify Inquire Account", 0x80, 0x7C),
    PREPARE_TRANSACTION("Prepare Transaction", 0x80, 0x7E),
    VERIFY_DEBIT_CERTIFICATE("Verify Debit Certificate", 0x80, 0x70),
    GET_KEY("Get Key", 0x80, 0xCA);

    private static final int RESULT_WAITING = 0x61;
    private static final int GET_RESPONSE = 0xC0;

    private final String title;
    private final int cla;
    private final int ins;

    Acos6Command(String title, int cla, int ins) {
        this.title = title;
        this.cla = cla;
        this.ins = ins;
    }

    /** Sends this command, which has a result. */
    Bytes fetch(Card sam, int p1, int p2, Bytes data) throws ReaderException {
        ResponseApdu response = run(sam, p1, p2, data);
        if (response.data().isEmpty()) {
            throw new MalformedDataException(action(sam) + " gave no result", response.bytes());
        }
        return response.data();
    }

    /** Sends this command, and returns its successful response. */
    ResponseApdu run(Card sam, int p1, int p2, Bytes data) throws ReaderException {
        Bytes command = Bytes.of(cla, ins, p1, p2, data.length()).concat(data);
        ResponseApdu response = sam.slot().reader().exclusively(() -> exchange(sam, command));
        if (!response.isSuccess()) {
            throw new Acos6Exception(action(sam), response.statusWord(), reason(response.statusWord()));
        }
        return response;
    }

    private ResponseApdu exchange(Card sam, Bytes command) throws ReaderException {
        Bytes reply = sam.transmitRaw(command);
        if (reply.length() == 2 && reply.get(0) == RESULT_WAITING) {
            // This card takes Get Response in class 00, whatever the class of the command.
            reply = sam.transmit(Bytes.of(0x00, GET_RESPONSE, 0x00, 0x00, reply.get(1)));
        }
        if (reply.length() < 2) {
            throw new MalformedDataException(action(sam) + " got a reply with no status word", reply);
        }
        return ResponseApdu.parse(reply);
    }

    private String action(Card sam) {
        return title + " on " + sam.slot();
    }

    private Reason reason(int statusWord) {
        boolean namesStoredKey = this == GENERATE_KEY || this == DIVERSIFY || this == GET_KEY;
        boolean checksMac = this == VERIFY_INQUIRE_ACCOUNT || this == VERIFY_DEBIT_CERTIFICATE;
        return switch (statusWord) {
            case 0x6283 -> Reason.FILE_BLOCKED;
            case 0x6700 -> Reason.WRONG_LENGTH;
            case 0x6981 -> Reason.KEY_FILE_INVALID;
            case 0x6982 -> this == VERIFY_AUTHENTICATION ? Reason.WRONG_CRYPTOGRAM : Reason.SECURITY_CONDITION_UNMET;
            case 0x6983 -> this == GENERATE_KEY ? Reason.KEY_USED_UP : Reason.KEY_LOCKED;
            case 0x6985 -> Reason.NO_SESSION_KEY;
            case 0x6986 -> Reason.NO_DIRECTORY_SELECTED;
            case 0x6A82 -> Reason.FILE_NOT_FOUND;
            case 0x6A83 -> namesStoredKey ? Reason.KEY_NOT_FOUND : Reason.KEY_NOT_PREPARED;
            case 0x6A86 -> Reason.WRONG_PARAMETERS;
            case 0x6A87 -> Reason.KEY_UNSUITABLE;
            case 0x6A88 -> Reason.KEY_FILE_NOT_FOUND;
            case 0x6D00, 0x6E00 -> Reason.UNKNOWN_COMMAND;
            case 0x6F00 -> checksMac ? Reason.WRONG_MAC : Reason.OTHER;
            default -> Reason.OTHER;
        };
    }
}
