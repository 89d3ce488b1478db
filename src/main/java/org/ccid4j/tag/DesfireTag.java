package org.ccid4j.tag;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.ccid4j.Bytes;
import org.ccid4j.MalformedDataException;
import org.ccid4j.ReaderException;
import org.ccid4j.internal.Text;
import org.ccid4j.iso7816.Atr;
import org.ccid4j.iso7816.CommandApdu;
import org.ccid4j.iso7816.ResponseApdu;
import org.ccid4j.tag.internal.TagLink.Ability;

/** A MIFARE DESFire. Data passes as it is: checksums and encryption after an authentication are the caller's job. */
public final class DesfireTag extends IsoDepTag {
    /** How commands travel. A card keeps to one framing until it is reset. */
    public enum Framing {
        /** Inside ISO 7816 APDUs, which every reader passes. */
        WRAPPED,
        /** Bare. */
        NATIVE
    }

    /**
     * One frame from the card.
     *
     * @param code the status byte
     * @param data the rest
     */
    public record Frame(int code, Bytes data) {
        /** The status by name, unless it is one that has none here. */
        public Optional<DesfireStatus> status() {
            return DesfireStatus.of(code);
        }
    }

    /**
     * The answer to GetVersion.
     *
     * @param hardware vendor, type, subtype, major and minor version, storage size and protocol
     * @param software the same seven for the software
     * @param production the UID, the batch number, and the week and year of production
     */
    public record Version(Bytes hardware, Bytes software, Bytes production) {
        /** The parts have 7, 7 and at least 14 bytes. */
        public Version {
            Arguments.ofLength("the hardware part", hardware, VERSION_PART);
            Arguments.ofLength("the software part", software, VERSION_PART);
            Arguments.inRange("length of the production part", production.length(), 2 * VERSION_PART, MAX_ANSWER);
        }

        /** Such as "MIFARE DESFire EV1". */
        public String product() {
            int type = hardware.get(1) & 0x0F;
            if (type == 0x04 || type == 0x08) {
                return type == 0x04 ? "NTAG DNA" : "MIFARE DESFire Light";
            }
            return switch (hardware.get(3)) {
                case 0x01 -> "MIFARE DESFire EV1";
                case 0x12, 0x22, 0x42 -> "MIFARE DESFire EV2";
                case 0x33 -> "MIFARE DESFire EV3";
                default -> "MIFARE DESFire";
            };
        }

        /** The memory in bytes, rounded down to a power of two. */
        public int storageSize() {
            return 1 << Math.min(hardware.get(5) >> 1, 30);
        }

        /** All zeros on a card that shows a random UID. */
        public Bytes uid() {
            return production.slice(0, VERSION_PART);
        }
    }

    private static final int VERSION_PART = 7;
    private static final int GET_VERSION = 0x60;
    private static final int GET_APPLICATION_IDS = 0x6A;
    private static final int SELECT_APPLICATION = 0x5A;
    private static final int MORE = 0xAF;
    private static final int WRAPPED_CLASS = 0x90;
    private static final int WRAPPED_SW1 = 0x91;
    private static final int READER_KEY_TYPE = 0x0A;

    /** What the oldest cards take in one wrapped frame. */
    private static final int MAX_FRAME_DATA = 54;

    private static final int MAX_ANSWER = 64 * 1024;
    private static final int MAX_FRAMES = 2048;
    private static final Bytes PADDING = Bytes.of(0x90, 0x00);
    private static final Set<Integer> AUTHENTICATIONS = Set.of(0x0A, 0x1A, 0xAA, 0x71, 0x77);

    /** ReadData and ReadRecords, whose last frame may be any two bytes. */
    private static final Set<Integer> FILE_READS = Set.of(0xBD, 0xAD, 0xBB, 0xAB);

    private volatile Framing framing = Framing.WRAPPED;
    private Framing spoken = Framing.WRAPPED;
    private int chainCommand;

    DesfireTag(TagChannel channel, Atr atr, Bytes ats) {
        super(channel, atr, TagType.DESFIRE, ats);
    }

    /** Chooses the framing, at first wrapped. A change resets the card at the next command, and so its selection. */
    public void setFraming(Framing framing) {
        this.framing = Objects.requireNonNull(framing);
    }

    /**
     * Runs a whole command: long data goes in several frames, and all frames of the answer are fetched. Nothing else
     * reaches the card in between.
     *
     * @throws TagRefusedException unless the status is OK; its message names the status, and its code is the status
     * @throws IllegalArgumentException for an authentication, which needs {@link #exchange} for each step
     */
    public Bytes command(int code, Bytes data) throws ReaderException {
        if (AUTHENTICATIONS.contains(Arguments.inRange("command code", code, 0, 0xFF))) {
            throw new IllegalArgumentException("an authentication needs the caller between its frames; use exchange");
        }
        String action = "DESFire command " + Text.hex(code, 2);
        return channel.call(() -> {
            Bytes answer = Bytes.EMPTY;
            int sent = 0;
            for (int frames = 0; frames < MAX_FRAMES && answer.length() <= MAX_ANSWER; frames++) {
                int end = Math.min(data.length(), sent + MAX_FRAME_DATA);
                Frame frame = exchange(frames == 0 ? code : MORE, data.slice(sent, end));
                sent = end;
                answer = answer.concat(frame.data());
                if (frame.code() == DesfireStatus.OK.code() && sent == data.length()) {
                    return answer;
                }
                if (frame.code() != MORE) {
                    String name = frame.status().map(DesfireStatus::name).orElse("status");
                    String unsent = sent < data.length() ? " after " + sent + " of " + data.length() + " bytes" : "";
                    throw channel.refused(action, name + " (" + Text.hex(frame.code(), 2) + ")" + unsent, frame.code());
                }
            }
            throw new MalformedDataException(action + " on " + channel.link().slot() + " did not end within "
                    + MAX_FRAMES + " frames and " + MAX_ANSWER + " bytes");
        });
    }

    /** Sends one frame and returns one, whatever its status. Put a chain of them inside {@code Reader.exclusively}. */
    public Frame exchange(int code, Bytes data) throws ReaderException {
        Arguments.inRange("command code", code, 0, 0xFF);
        Arguments.inRange("frame length", data.length(), 0, 0xFF);
        return channel.call(() -> {
            speak(framing);
            chainCommand = code == MORE ? chainCommand : code;
            return spoken == Framing.WRAPPED ? exchangeWrapped(code, data) : exchangeNative(code, data);
        });
    }

    public Version version() throws ReaderException {
        Bytes answer = command(GET_VERSION, Bytes.EMPTY);
        if (answer.length() < 4 * VERSION_PART || answer.length() > MAX_ANSWER) {
            throw channel.malformed("GetVersion", answer);
        }
        return new Version(
                answer.slice(0, VERSION_PART),
                answer.slice(VERSION_PART, 2 * VERSION_PART),
                answer.slice(2 * VERSION_PART));
    }

    /** The 24-bit identifiers of the applications. Application 0, the card itself, must be selected. */
    public List<Integer> applications() throws ReaderException {
        Bytes answer = command(GET_APPLICATION_IDS, Bytes.EMPTY);
        if (answer.length() % 3 != 0) {
            throw channel.malformed("GetApplicationIDs", answer);
        }
        List<Integer> identifiers = new ArrayList<>();
        for (int i = 0; i < answer.length(); i += 3) {
            identifiers.add(answer.get(i) | answer.get(i + 1) << 8 | answer.get(i + 2) << 16);
        }
        return List.copyOf(identifiers);
    }

    public void selectApplication(int identifier) throws ReaderException {
        Arguments.inRange("application", identifier, 0, 0xFFFFFF);
        command(SELECT_APPLICATION, Bytes.of(identifier & 0xFF, identifier >> 8 & 0xFF, identifier >> 16));
    }

    /** Has the reader authenticate with a 2K3DES key of 16 bytes. Only an ACR1552U can. */
    public void authenticate(int keyNumber, Bytes key) throws ReaderException {
        Arguments.inRange("key number", keyNumber, 0, 14);
        Arguments.ofLength("a 2K3DES key", key, 16);
        channel.require(Ability.LONG_KEYS, "DESFire authentication by the reader");
        channel.run(() -> {
            speak(framing);
            channel.demand(StorageApdus.loadKey(0, key), "Loading a key into the reader", "");
            ResponseApdu response = channel.ask(StorageApdus.authenticate(keyNumber, READER_KEY_TYPE, 0));
            if (!response.isSuccess()) {
                throw channel.refused(
                        "Authenticating with key " + keyNumber, "the key is wrong", response.statusWord());
            }
        });
    }

    @Override
    void prepareForApdus() throws ReaderException {
        speak(Framing.WRAPPED);
    }

    private void speak(Framing wanted) throws ReaderException {
        if (spoken != wanted) {
            channel.reselect();
            spoken = wanted;
        }
    }

    private Frame exchangeWrapped(int code, Bytes data) throws ReaderException {
        CommandApdu apdu =
                CommandApdu.of(WRAPPED_CLASS, code, 0, 0).withData(data).withNe(256);
        ResponseApdu response = channel.ask(apdu.bytes());
        if (response.sw1() != WRAPPED_SW1) {
            throw noDesfireAnswer(code, response.statusWord());
        }
        return new Frame(response.sw2(), response.data());
    }

    private Frame exchangeNative(int code, Bytes data) throws ReaderException {
        Bytes reply = channel.link().card().transmitRaw(Bytes.of(code).concat(data));
        if (reply.isEmpty()) {
            throw channel.malformed("DESFire command " + Text.hex(code, 2), reply);
        }
        int status = reply.get(0);
        // No DESFire status starts with 6, so this is a status word from the reader.
        if (reply.length() == 2 && status >> 4 == 6) {
            throw noDesfireAnswer(code, status << 8 | reply.get(1));
        }
        // Readers add 90 00 to a reply of one byte, so that it looks like the answer to an APDU.
        boolean dataExpected = status == DesfireStatus.OK.code() && FILE_READS.contains(chainCommand);
        return new Frame(status, reply.slice(1).equals(PADDING) && !dataExpected ? Bytes.EMPTY : reply.slice(1));
    }

    private TagRefusedException noDesfireAnswer(int code, int statusWord) {
        return channel.refused(
                "DESFire command " + Text.hex(code, 2),
                "status " + Text.hex(statusWord, 4) + " is no DESFire's. Whether the card ran the command is unknown",
                statusWord);
    }
}
