package org.ccid4j.qa.internal.decode;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;

/**
 * Names the commands to one slot and masks their secrets, through each layer of wrapping. It may be given the start of
 * a command, so a mask depends only on the bytes before it. In doubt it masks.
 */
final class Dissector {
    private static final int HEADER_SIZE = 4;
    private static final int DATA = 5;
    private static final int EXTENDED_DATA = 7;

    private static final int READER_CLASS = 0xFF;
    private static final int ESCAPE_CLASS = 0xE0;
    private static final int ACOS_CLASS = 0x80;
    private static final int DESFIRE_CLASS = 0x90;

    private static final int PASS_THROUGH = 0x00;
    private static final int ESCAPE_PASS_THROUGH = 0x24;
    private static final int SECURITY_OPERATION = 0x2A;
    private static final int SELECT = 0xA4;
    private static final int READ_BINARY = 0xB0;
    private static final int READ_RECORD = 0xB2;
    private static final int ENVELOPE = 0xC2;
    private static final int WRITE_RECORD = 0xD2;
    private static final int UPDATE_BINARY = 0xD6;
    private static final int ISO_15693 = 0xFB;
    private static final int SUCCESS = 0x9000;
    private static final int RETRIES_LEFT = 0x63C0;
    private static final int RETRIES_MASK = 0xFFF0;
    private static final int ADDRESS_MASK = 0x0FFF;
    private static final int ACOS3_SECURITY_FILE = 0xFF03;

    /** PIN commands, key loading, authentication, and the commands by which keys are put on cards. */
    private static final Set<Integer> SECRET_DATA = Set.of(
            0x20, 0x21, 0x24, 0x25, 0x26, 0x28, 0x2A, 0x2C, 0x2D, 0x82, 0x86, 0x87, 0xC2, 0xC3, 0xD8, 0xDA, 0xDB, 0xDC,
            0xE2);
    /** Deciphering, key agreement, and the PIN commands, whose reply could only hold an echo. */
    private static final Set<Integer> SECRET_REPLY = Set.of(SECURITY_OPERATION, 0x86, 0x87, 0x20, 0x21, 0x24, 0x2C);
    /** Verify, load key, and the change of a memory card's code. */
    private static final Set<Integer> READER_SECRET_DATA = Set.of(0x20, 0x21, 0x24, 0x82, WRITE_RECORD);
    /** ACOS6-SAM: diversify or load a key, and encrypt. */
    private static final Set<Integer> SAM_SECRET_DATA = Set.of(0x72, 0x74);
    /** ACOS6-SAM: decrypt, prepare authentication, generate key and get key. */
    private static final Set<Integer> SAM_SECRET_REPLY = Set.of(0x76, 0x78, 0x88, 0xCA);

    private static final int PN532_COMMAND = 0xD4;
    private static final int DATA_EXCHANGE = 0x40;
    private static final int COMMUNICATE_THRU = 0x42;
    private static final int MORE_INFORMATION = 0x40;
    /** D5, the command's code, and a status. */
    private static final int PN532_REPLY_HEAD = 3;

    private static final int TRANSMIT_OBJECT = 0x93;
    private static final int TRANSCEIVE_OBJECT = 0x95;
    private static final int RESPONSE_OBJECT = 0x97;

    private static final int I_BLOCK_MASK = 0xE2;
    private static final int I_BLOCK = 0x02;
    private static final int I_BLOCK_CHAINED = 0x10;
    private static final int I_BLOCK_HAS_CID = 0x08;
    private static final int I_BLOCK_HAS_NAD = 0x04;

    private TagMemory memory = TagMemory.UNKNOWN;
    private boolean codesMayBeSelected = true;
    private boolean nextFrameIsSecret;

    void onAtr(Span atr) {
        memory = TagMemory.of(atr);
        codesMayBeSelected = true;
        nextFrameIsSecret = false;
    }

    /** Masks {@code command}, which is for the reader or the card. */
    Meaning read(Span command) {
        return command.get(0) == READER_CLASS || command.get(0) == ESCAPE_CLASS
                ? readerCommand(command)
                : cardCommand(command);
    }

    /** The same for an escape. Another vendor's is masked in case it wraps a card's command, and gets no name. */
    Meaning readEscape(Span command) {
        Meaning meaning = read(command);
        boolean isAcs = command.get(0) == READER_CLASS || command.get(0) == ESCAPE_CLASS;
        return isAcs ? meaning : new Meaning("", meaning.replyMask());
    }

    private Meaning readerCommand(Span command) {
        String name = Names.APDUS.of(command);
        int instruction = command.get(1);
        int address = command.word(2) & ADDRESS_MASK;
        Span data = dataOf(command);
        if (command.get(0) == ESCAPE_CLASS) {
            boolean passes = command.get(3) == ESCAPE_PASS_THROUGH && data.length() > 1;
            return passes ? chipCommand(data).inside(name, DATA) : iso7816(command);
        }
        if (instruction == PASS_THROUGH && command.get(2) == 0) {
            return chipCommand(data).inside(name, 0);
        } else if (instruction == ENVELOPE) {
            return transparent(data).inside(name, 0);
        } else if (instruction == READ_BINARY) {
            TagMemory current = memory;
            return new Meaning(name, reply -> current.maskRead(address, reply));
        } else if (instruction == UPDATE_BINARY) {
            memory.maskWrite(address, data);
        } else if (instruction == ISO_15693 && TagFrames.ISO_15693_SECRETS.contains(data.get(0))) {
            data.from(1).hide();
        } else if (READER_SECRET_DATA.contains(instruction)) {
            command.from(DATA).hide();
        }
        return Meaning.open(name);
    }

    private Meaning chipCommand(Span command) {
        if (command.get(0) != PN532_COMMAND) {
            return cardCommand(command);
        }
        Meaning inner = Meaning.UNKNOWN;
        if (command.get(1) == DATA_EXCHANGE) {
            inner = cardCommand(command.from(3));
            nextFrameIsSecret |= (command.get(2) & MORE_INFORMATION) != 0;
        } else if (command.get(1) == COMMUNICATE_THRU) {
            inner = rawFrame(command.from(2));
        }
        return inner.inside(Names.PN532.of(command), PN532_REPLY_HEAD);
    }

    /** The data objects of PC/SC part 3's transparent session. */
    private Meaning transparent(Span objects) {
        List<Meaning> frames = new ArrayList<>();
        DataObjects.forEach(objects, (tag, value) -> {
            if (tag == TRANSCEIVE_OBJECT || tag == TRANSMIT_OBJECT) {
                frames.add(rawFrame(value));
            }
        });
        if (frames.size() != 1) {
            return new Meaning("", reply -> maskResponses(reply, Span::hide));
        }
        return new Meaning(
                frames.get(0).name(),
                reply -> maskResponses(reply, frames.get(0).replyMask()));
    }

    private static void maskResponses(Span reply, Consumer<Span> mask) {
        DataObjects.forEach(reply, (tag, value) -> {
            if (tag == RESPONSE_OBJECT) {
                mask.accept(value);
            }
        });
    }

    /** A frame as it goes on the air, which may be an I-block of ISO 14443-4. */
    private Meaning rawFrame(Span frame) {
        int control = frame.get(0);
        Meaning plain = cardCommand(frame);
        if ((control & I_BLOCK_MASK) != I_BLOCK) {
            return plain;
        }
        int prologue = 1 + Integer.bitCount(control & (I_BLOCK_HAS_CID | I_BLOCK_HAS_NAD));
        boolean announced = nextFrameIsSecret;
        nextFrameIsSecret = false;
        Meaning inner = cardCommand(frame.from(prologue)).inside("", prologue);
        // PWD_AUTH has the code of a chained I-block, and is all in one frame.
        nextFrameIsSecret =
                announced || ((control & I_BLOCK_CHAINED) != 0 && plain.name().isEmpty());
        return plain.or(inner);
    }

    /** An APDU or a frame of the tag's own protocol: readers pass on either. */
    private Meaning cardCommand(Span command) {
        boolean secret = nextFrameIsSecret;
        nextFrameIsSecret = TagFrames.announcesData(command);
        if (secret) {
            command.hide();
            return Meaning.secret("");
        }
        if (isApdu(command)) {
            return iso7816(command);
        }
        Meaning own = TagFrames.read(command, memory);
        return own.name().isEmpty() ? iso7816(command).or(own) : own;
    }

    private Meaning iso7816(Span command) {
        if (command.length() < HEADER_SIZE) {
            return Meaning.UNKNOWN;
        }
        int instruction = command.get(1);
        boolean acos = command.get(0) == ACOS_CLASS;
        if (instruction == SELECT) {
            codesMayBeSelected = command.word(DATA) == ACOS3_SECURITY_FILE;
        }
        boolean codes = acos && codesMayBeSelected;
        if (SECRET_DATA.contains(instruction)
                || (acos && SAM_SECRET_DATA.contains(instruction))
                || (codes && instruction == WRITE_RECORD)
                || (command.get(0) == DESFIRE_CLASS && TagFrames.DESFIRE_SECRETS.contains(instruction))) {
            command.from(DATA).hide();
        }
        boolean secretReply = SECRET_REPLY.contains(instruction)
                || (acos && SAM_SECRET_REPLY.contains(instruction))
                || (codes && instruction == READ_RECORD);
        String name = Names.APDUS.of(command);
        return secretReply ? new Meaning(name, Dissector::hideResponseData) : Meaning.open(name);
    }

    /** Inside a pass-through, the card's status word is still there. */
    private static void hideResponseData(Span reply) {
        int last = reply.word(reply.length() - 2);
        boolean endsInStatus = last == SUCCESS || (last & RETRIES_MASK) == RETRIES_LEFT;
        reply.part(0, reply.length() - (endsInStatus ? 2 : 0)).hide();
    }

    /** Whether the class is one that no frame of a tag's own protocol shares. */
    private static boolean isApdu(Span command) {
        int type = command.get(0);
        return command.length() >= HEADER_SIZE && (type == 0 || type == ACOS_CLASS || type == DESFIRE_CLASS);
    }

    private static Span dataOf(Span command) {
        int length = command.get(HEADER_SIZE);
        if (length == 0 && command.length() > EXTENDED_DATA && command.word(DATA) <= command.length()) {
            return command.from(EXTENDED_DATA);
        }
        // Lc is trusted only to cut off Le: a wrong one must not lay a key bare.
        return length > 0 && command.length() == DATA + length + 1 ? command.part(DATA, length) : command.from(DATA);
    }
}
