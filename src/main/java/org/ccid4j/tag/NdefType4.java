package org.ccid4j.tag;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;
import org.ccid4j.ccid.CommandFailedException;
import org.ccid4j.internal.Text;
import org.ccid4j.iso7816.CommandApdu;
import org.ccid4j.iso7816.ResponseApdu;

/** NFC Forum Type 4, versions 1 to 3: an application whose capability container names a file of length and message. */
final class NdefType4 implements NdefMapping {
    private static final int SELECT = 0xA4;
    private static final int READ_BINARY = 0xB0;
    private static final int UPDATE_BINARY = 0xD6;
    private static final int BY_NAME = 0x04;
    private static final int NO_ANSWER_WANTED = 0x0C;
    private static final int READER_FAILURE = 0x6300;
    private static final int END_OF_FILE = 0x6282;
    private static final Bytes APPLICATION = Bytes.hex("D2760000850101");
    private static final Bytes VERSION_1_APPLICATION = Bytes.hex("D2760000850100");
    private static final Bytes CONTAINER_FILE = Bytes.hex("E103");

    // Offsets in the capability container. The size has as many bytes as the file's length field; access follows it.
    private static final int VERSION = 2;
    private static final int MAX_READ = 3;
    private static final int MAX_WRITE = 5;
    private static final int CONTROL_TYPE = 7;
    private static final int FILE_ID = 9;
    private static final int FILE_SIZE = 11;
    private static final int CONTAINER_SIZE = 15;

    private static final int FILE_CONTROL = 0x04;
    private static final int EXTENDED_FILE_CONTROL = 0x06;

    /** The top bit of an offset has another meaning. */
    private static final int ADDRESSABLE = 0x8000;

    /** With its header or status word, this fits one frame of a PN532. */
    private static final int MAX_TRANSFER = 240;

    private final IsoDepTag tag;

    NdefType4(IsoDepTag tag) {
        this.tag = tag;
    }

    @Override
    public Optional<NdefStore> find() throws ReaderException {
        CommandApdu byName = CommandApdu.of(0, SELECT, BY_NAME, 0);
        boolean modern = send(byName.withData(APPLICATION).withNe(256)).isSuccess();
        if (!modern && !send(byName.withData(VERSION_1_APPLICATION)).isSuccess()) {
            return Optional.empty();
        }
        CommandApdu byId = CommandApdu.of(0, SELECT, 0, modern ? NO_ANSWER_WANTED : 0);
        if (!send(byId.withData(CONTAINER_FILE)).isSuccess()) {
            return Optional.empty();
        }
        Bytes container = read(0, CONTAINER_SIZE, CONTAINER_SIZE);
        NdefMapping.checkVersion(tag, container.get(VERSION) >> 4, 3);
        int lengthSize = 2;
        if (container.get(CONTROL_TYPE) == EXTENDED_FILE_CONTROL) {
            lengthSize = 4;
            container = container.concat(read(CONTAINER_SIZE, 2, 2));
        } else if (container.get(CONTROL_TYPE) != FILE_CONTROL) {
            return Optional.empty();
        }
        demand(byId.withData(container.slice(FILE_ID, FILE_SIZE)), "Selecting the NDEF file");
        int length = NdefMapping.bigEndian(read(0, lengthSize, lengthSize), 0, lengthSize);
        return Optional.of(new Store(container, lengthSize, length));
    }

    /** A card may give fewer bytes than it was asked for, or more. */
    private Bytes read(int offset, int length, int step) throws ReaderException {
        String action = "Reading an NDEF file";
        byte[] data = new byte[length];
        int done = 0;
        while (done < length) {
            Bytes part = demand(readBinary(offset + done, Math.min(step, length - done)), action);
            if (part.isEmpty()) {
                throw tag.channel.malformed(action, part);
            }
            part.slice(0, Math.min(part.length(), length - done)).copyTo(data, done);
            done += part.length();
        }
        return Bytes.of(data);
    }

    private static CommandApdu readBinary(int offset, int length) {
        return CommandApdu.of(0, READ_BINARY, offset >> 8, offset & 0xFF).withNe(length);
    }

    private Bytes demand(CommandApdu command, String action) throws ReaderException {
        ResponseApdu response = send(command);
        int status = response.statusWord();
        if (!response.isSuccess() && !(command.ins() == READ_BINARY && status == END_OF_FILE)) {
            throw tag.channel.refused(action, "the card answered " + Text.hex(status, 4), status);
        }
        return response.data();
    }

    /** A reader answers 63 00 for a card that is silent. That must not pass for a card without NDEF. */
    private ResponseApdu send(CommandApdu command) throws ReaderException {
        try {
            ResponseApdu response = tag.transmit(command);
            if (response.statusWord() != READER_FAILURE) {
                return response;
            }
        } catch (CommandFailedException e) {
            if (!e.isMute()) {
                throw e;
            }
        }
        tag.channel.reselect();
        throw tag.channel.refused(
                "NDEF command " + Text.hex(command.ins(), 2),
                "the card did not answer. Whether it ran the command is unknown");
    }

    private final class Store implements NdefStore {
        private final Bytes container;
        private final int lengthSize;
        private final int length;

        Store(Bytes container, int lengthSize, int length) {
            this.container = container;
            this.lengthSize = lengthSize;
            this.length = length;
        }

        @Override
        public int capacity() {
            int size = Math.min(NdefMapping.bigEndian(container, FILE_SIZE, lengthSize), ADDRESSABLE);
            return Math.max(0, size - lengthSize);
        }

        @Override
        public boolean writable() {
            return container.get(container.length() - 1) == 0;
        }

        @Override
        public int length() {
            return length;
        }

        @Override
        public Bytes read() throws ReaderException {
            return NdefType4.this.read(lengthSize, length, limit(MAX_READ));
        }

        /** The length goes in one command, whatever the limit, since half a length would announce a wrong message. */
        @Override
        public List<Step> planWrite(Bytes message) throws ReaderException {
            // Some chips show nothing behind their message, and then a refusal says nothing of the file's size.
            if (message.length() > length && !isReadable(message.length() - 1) && isReadable(length)) {
                throw tag.channel.refused(
                        "Writing " + message.length() + " bytes",
                        "the NDEF file is shorter than its capability container says. Nothing was written");
            }
            List<Step> steps = new ArrayList<>(List.of(update(0, NdefMapping.bigEndian(0, lengthSize))));
            int step = limit(MAX_WRITE);
            for (int done = 0; done < message.length(); done += step) {
                steps.add(update(lengthSize + done, message.slice(done, Math.min(message.length(), done + step))));
            }
            if (!message.isEmpty()) {
                steps.add(update(0, NdefMapping.bigEndian(message.length(), lengthSize)));
            }
            return steps;
        }

        private boolean isReadable(int index) throws ReaderException {
            ResponseApdu response = send(readBinary(lengthSize + index, 1));
            return response.isSuccess() && !response.data().isEmpty();
        }

        private Step update(int offset, Bytes data) {
            CommandApdu command =
                    CommandApdu.of(0, UPDATE_BINARY, offset >> 8, offset & 0xFF).withData(data);
            return () -> demand(command, "Writing the NDEF file at offset " + offset);
        }

        private int limit(int field) {
            return Math.max(1, Math.min(NdefMapping.bigEndian(container, field, 2), MAX_TRANSFER));
        }
    }
}
