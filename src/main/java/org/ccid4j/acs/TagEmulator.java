package org.ccid4j.acs;

import java.util.Optional;
import java.util.Set;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;
import org.ccid4j.ccid.CommandFailedException;
import org.ccid4j.iso7816.StatusWordException;
import org.ccid4j.ndef.NdefMessage;
import org.ccid4j.reader.Reader;
import org.slf4j.LoggerFactory;

/**
 * The ACR1552U as a tag that a phone or another reader reads (the manual's sections 6.1.13 and 6.1.14). While it is a
 * tag it finds no cards. It stays one after the reader is closed, until {@link #stop()} or a restart.
 */
public final class TagEmulator {
    private static final int ENTER = 0x40;
    private static final int SET_UID = 0x61;
    private static final int SET_IDM = 0x64;
    private static final int SET_LOCK = 0x65;
    private static final int GET_STATUS = 0x69;
    private static final int DISCOVERY = 0x6A;

    private static final int READER_MODE = 0x00;
    private static final int MIN_ENTER_REPLY = 4;
    private static final int UID_SIZE = 3;
    private static final int IDM_SIZE = 6;

    private static final BitLayout<Kind> LOCKS =
            new BitLayout<>(Kind.class, "tag").with(Kind.TYPE_2, 0x01).with(Kind.FELICA, 0x02);
    private static final BitLayout<Event> EVENTS = new BitLayout<>(Event.class, "event")
            .with(Event.DETECTED, 0x01)
            .with(Event.WRITTEN, 0x02)
            .with(Event.READ, 0x04)
            .with(Event.READ_COMPLETELY, 0x08)
            .with(Event.REMOVED, 0x10)
            .with(Event.ACTIVATED, 0x20);

    private final Reader reader;
    private final ReaderChannel channel;
    private final EmulatedMemory memory;

    /** A kind of tag that the reader can be. Each has a memory of its own. */
    public enum Kind {
        /** An NFC Forum Type 2 tag. Its memory starts with the capability container. */
        TYPE_2(0x02, 1988),
        /** A FeliCa, as an NFC Forum Type 3 tag. Its memory starts with the attribute block. */
        FELICA(0x03, 160);

        final int code;
        private final int memorySize;

        Kind(int code, int memorySize) {
            this.code = code;
            this.memorySize = memorySize;
        }

        /** The bytes that can be read and written: 1,988 or 160. */
        public int memorySize() {
            return memorySize;
        }

        /** The longest encoded NDEF message: 1,948 or 144 bytes. */
        public int capacity() {
            return EmulatedImage.capacity(this);
        }
    }

    /** What the other side has done with the tag. */
    public enum Event {
        DETECTED,
        ACTIVATED,
        READ,
        READ_COMPLETELY,
        WRITTEN,
        REMOVED
    }

    TagEmulator(Reader reader, ReaderChannel channel) {
        this.reader = reader;
        this.channel = channel;
        this.memory = new EmulatedMemory(channel);
    }

    /** Becomes a Type 2 tag that holds {@code message}. */
    public void start(NdefMessage message) throws ReaderException {
        start(Kind.TYPE_2, message);
    }

    /**
     * Becomes a tag that holds {@code message}, and reads it back if the reader allows. On failure it is a reader again.
     *
     * @throws IllegalArgumentException if the message is longer than {@link Kind#capacity()}; nothing is sent
     */
    public void start(Kind kind, NdefMessage message) throws ReaderException {
        Bytes image = EmulatedImage.of(kind, message);
        channel.exclusively(() -> {
            start(kind);
            try {
                store(kind, image);
            } catch (ReaderException e) {
                stopAfter(e);
                throw e;
            }
        });
    }

    /** Becomes a tag with whatever its memory holds. */
    public void start(Kind kind) throws ReaderException {
        channel.exclusively(() -> {
            // One emulation cannot follow another, and no command tells whether one is running.
            try {
                stop();
            } catch (StatusWordException | CommandFailedException refused) {
                LoggerFactory.getLogger(TagEmulator.class).debug("{} may be a reader already", channel, refused);
            }
            enter("Starting the emulation", kind.code);
        });
    }

    /** Becomes a reader again. */
    public void stop() throws ReaderException {
        enter("Ending the emulation", READER_MODE);
    }

    public Set<Event> status() throws ReaderException {
        return EVENTS.decode(channel.readByte("Reading the emulation's status", GET_STATUS));
    }

    /** The message in the tag's memory, which a phone may have written. Empty if it is not formatted for NDEF. */
    public Optional<NdefMessage> readNdef(Kind kind) throws ReaderException {
        return EmulatedImage.message(kind, read(kind, 0, kind.memorySize));
    }

    public Bytes read(Kind kind, int offset, int length) throws ReaderException {
        checkRange(kind, offset, length);
        return reader.exclusively(() -> memory.read(kind, offset, length));
    }

    /** Writes to the tag's memory, even if it is locked. */
    public void write(Kind kind, int offset, Bytes data) throws ReaderException {
        checkRange(kind, offset, data.length());
        channel.exclusively(() -> memory.write(kind, offset, data));
    }

    /** Sets three bytes of the Type 2 tag's UID. The reader picks the fourth. */
    public void setUid(Bytes uid) throws ReaderException {
        String action = "Setting the emulated UID";
        Bytes status = channel.peripheral(action, SET_UID, Limits.sized("the UID", uid, UID_SIZE, UID_SIZE), 2);
        if (!status.equals(Replies.SUCCESS)) {
            throw channel.unexpected(action, status);
        }
    }

    /** Sets the last six bytes of the FeliCa's IDm. The first two are always 03 88. */
    public void setIdm(Bytes tail) throws ReaderException {
        String action = "Setting the emulated IDm";
        Limits.sized("the IDm after its fixed 0388", tail, IDM_SIZE, IDM_SIZE);
        channel.checkEcho(action, tail, channel.peripheral(action, SET_IDM, tail, IDM_SIZE));
    }

    /** Keeps phones from writing to these kinds of tag, and lets them write to the others. It can be undone. */
    public void setLocked(Set<Kind> kinds) throws ReaderException {
        channel.writeEchoed("Locking the emulated tag", SET_LOCK, LOCKS.encode(kinds, channel), LOCKS.mask());
    }

    /** Enters discovery mode as a tag. The manual does not say how that differs from {@link #start(Kind)}. */
    public void startDiscovery(Kind kind) throws ReaderException {
        channel.writeEchoed("Entering discovery mode", DISCOVERY, kind.code, 0xFF);
    }

    /** Sets discovery mode back to that of a reader. */
    public void stopDiscovery() throws ReaderException {
        channel.writeEchoed("Leaving discovery mode", DISCOVERY, READER_MODE, 0xFF);
    }

    /** The manual describes one of the reply's three bytes, and a related reader sends a shorter header. */
    private void enter(String action, int mode) throws ReaderException {
        Bytes reply = channel.send(ReaderChannel.peripheralCommand(ENTER, Bytes.of(mode, 0, 0)));
        Optional<Bytes> data = ReaderChannel.unwrap(reply).filter(content -> !content.isEmpty());
        if (data.isPresent() && Replies.isRefusal(data.get())) {
            throw channel.unexpected(action, data.get());
        }
        if (reply.length() < MIN_ENTER_REPLY || !ReaderChannel.startsLikePeripheralReply(reply)) {
            throw channel.unexpected(action, reply);
        }
        if (data.isPresent() && mode != READER_MODE) {
            channel.checkEcho(action, mode, data.get().get(0));
        }
    }

    /** The memory may be flash, so an image that is there already is not written again. */
    private void store(Kind kind, Bytes image) throws ReaderException {
        if (readBack(kind, image.length()).equals(Optional.of(image))) {
            return;
        }
        if (image.length() <= EmulatedMemory.MAX_PIECE) {
            memory.write(kind, 0, image);
        } else {
            // A phone that comes between the pieces finds an empty tag, and not half of each message.
            Bytes empty = EmulatedImage.of(kind, NdefMessage.EMPTY);
            memory.write(kind, 0, empty);
            memory.write(kind, empty.length(), image.slice(empty.length()));
            memory.write(kind, 0, image.slice(0, empty.length()));
        }
        if (!readBack(kind, image.length()).orElse(image).equals(image)) {
            throw new ReaderException("The emulated tag of " + channel + " does not hold what was written to it");
        }
    }

    /** Empty if the reader refuses. It has then still confirmed the length of each write. */
    private Optional<Bytes> readBack(Kind kind, int length) throws ReaderException {
        try {
            return Optional.of(memory.read(kind, 0, length));
        } catch (StatusWordException | CommandFailedException refused) {
            return Optional.empty();
        }
    }

    private void stopAfter(ReaderException failure) {
        try {
            stop();
        } catch (ReaderException e) {
            failure.addSuppressed(e);
        }
    }

    private static void checkRange(Kind kind, int offset, int length) {
        Limits.inRange("the offset", offset, 0, kind.memorySize - 1);
        Limits.inRange("the length at offset " + offset, length, 1, kind.memorySize - offset);
    }
}
