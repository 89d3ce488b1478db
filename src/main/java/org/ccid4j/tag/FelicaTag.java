package org.ccid4j.tag;

import java.util.Optional;
import java.util.Set;
import org.ccid4j.Bytes;
import org.ccid4j.CardRemovedException;
import org.ccid4j.ReaderException;
import org.ccid4j.internal.Text;
import org.ccid4j.iso7816.Atr;
import org.ccid4j.tag.internal.TagLink.Ability;
import org.ccid4j.tag.internal.TagLink.Framing;

/** A FeliCa card, as far as it is open without encryption. Its blocks of 16 bytes are numbered within a service. */
public final class FelicaTag extends Tag {
    static final int BLOCK_SIZE = 16;

    private static final int POLLING = 0x00;
    private static final int READ = 0x06;
    private static final int WRITE = 0x08;
    private static final int ANY_SYSTEM = 0xFFFF;
    private static final int IDM_LENGTH = 8;
    private static final int SHORT_BLOCK_NUMBER = 0x80;

    /** Blocks per read: what fits a frame, what a FeliCa Lite takes, one. */
    private static final int[] STEPS = {12, 4, 1};

    private static final Set<Integer> LITE_CHIPS = Set.of(0xF0, 0xF1);
    private static final int LITE_REGISTER = 0x0E;
    private static final int LITE_ID_BLOCK = 0x82;
    private static final int LITE_READ_SERVICE = 0x000B;

    private volatile Bytes idm;
    private int system = ANY_SYSTEM;
    private int step;

    FelicaTag(TagChannel channel, Atr atr) {
        super(channel, atr, TagType.FELICA);
        this.idm = uid();
    }

    /** The IDm of the system in use. It equals the UID until another system is selected. */
    public Bytes idm() {
        return idm;
    }

    /** Turns to one of the card's systems, such as 0x12FC for NDEF, and returns false if it has no such system. */
    public boolean selectSystem(int systemCode) throws ReaderException {
        Arguments.inRange("system code", systemCode, 0, ANY_SYSTEM);
        return channel.call(() -> {
            Optional<Bytes> identity = poll(systemCode);
            if (identity.isPresent()) {
                idm = identity.get().slice(0, IDM_LENGTH);
                system = systemCode;
            }
            return identity.isPresent();
        });
    }

    public Bytes read(int service, int block) throws ReaderException {
        return read(service, block, 1);
    }

    /** Read Without Encryption, in as many commands as the card needs. */
    public Bytes read(int service, int first, int count) throws ReaderException {
        checkBlocks(service, first, count);
        return channel.call(() -> {
            Bytes data = Bytes.EMPTY;
            while (data.length() < count * BLOCK_SIZE) {
                int done = data.length() / BLOCK_SIZE;
                data = data.concat(readSome(service, first + done, count - done, step));
            }
            return data;
        });
    }

    /**
     * Write Without Encryption, of whole blocks, one after the other.
     *
     * @throws IllegalArgumentException for the register and system blocks of a FeliCa Lite, from block 14 on
     */
    public void write(int service, int first, Bytes data) throws ReaderException {
        if (data.isEmpty() || data.length() % BLOCK_SIZE != 0) {
            throw new IllegalArgumentException(
                    "a FeliCa is written in blocks of 16 bytes; " + data.length() + " bytes do not fill them");
        }
        int count = data.length() / BLOCK_SIZE;
        checkBlocks(service, first, count);
        channel.run(() -> {
            Optional<String> role = specialRole(first + count - 1);
            if (role.isPresent()) {
                throw new IllegalArgumentException("block " + Math.max(first, LITE_REGISTER) + " holds " + role.get()
                        + ", which only writeIrreversibly may change");
            }
            for (int i = 0; i < count; i++) {
                writeIrreversibly(service, first + i, data.slice(i * BLOCK_SIZE, (i + 1) * BLOCK_SIZE));
            }
        });
    }

    /** Writes any one block, even one that locks a FeliCa Lite for good. */
    public void writeIrreversibly(int service, int block, Bytes data) throws ReaderException {
        checkBlocks(service, block, 1);
        Arguments.ofLength("a FeliCa block", data, BLOCK_SIZE);
        channel.run(() -> request(WRITE, blockList(service, block, 1).concat(data), "Writing", service, block));
    }

    /** What a block holds if that is not plain data. From block 14 on, the card is asked whether it is a Lite. */
    public Optional<String> specialRole(int block) throws ReaderException {
        if (block < LITE_REGISTER) {
            return Optional.empty();
        }
        return channel.call(this::isLite) ? Optional.of("a FeliCa Lite's register or system data") : Optional.empty();
    }

    /**
     * Sends any command, from its code on, and returns the response from its code on. The length bytes are dealt with.
     *
     * @throws TagRefusedException if the card is silent
     */
    public Bytes transceive(Bytes command) throws ReaderException {
        Arguments.inRange("command length", command.length(), 1, 251);
        return channel.call(() -> tryTransceive(command))
                .orElseThrow(() -> channel.refused(
                        "FeliCa command " + Text.hex(command.get(0), 2),
                        "the card did not answer. Whether it ran the command is unknown"));
    }

    /** The manuals show only reads and writes passing through a reader. */
    boolean answersPolls() throws ReaderException {
        return poll(ANY_SYSTEM).isPresent();
    }

    private boolean isLite() throws ReaderException {
        Optional<Bytes> identity = poll(system);
        if (identity.isPresent()) {
            return LITE_CHIPS.contains(identity.get().get(IDM_LENGTH + 1));
        }
        try {
            return read(LITE_READ_SERVICE, LITE_ID_BLOCK).startsWith(idm);
        } catch (TagRefusedException e) {
            if (!e.code().isPresent()) {
                throw channel.refused("Asking for the type of chip", "the card did not answer");
            }
            return false;
        }
    }

    private Optional<Bytes> tryTransceive(Bytes command) throws ReaderException {
        channel.require(Ability.FELICA_FRAMES, "Sending FeliCa commands");
        Optional<Bytes> answer =
                channel.frame(Framing.FELICA, Bytes.of(command.length() + 1).concat(command));
        if (answer.isPresent()
                && (answer.get().get(0) < 2
                        || answer.get().get(0) > answer.get().length())) {
            throw channel.malformed("FeliCa command " + Text.hex(command.get(0), 2), answer.get());
        }
        return answer.map(frame -> frame.slice(1, frame.get(0)));
    }

    /** IDm and PMm. Any card answers a poll, so the IDm must be this card's but for the system number. */
    private Optional<Bytes> poll(int systemCode) throws ReaderException {
        Optional<Bytes> answer = tryTransceive(Bytes.of(POLLING, systemCode >> 8, systemCode & 0xFF, 0, 0));
        if (!answer.isPresent()) {
            return answer;
        }
        if (answer.get().length() < 1 + 2 * IDM_LENGTH || answer.get().get(0) != POLLING + 1) {
            throw channel.malformed("Polling", answer.get());
        }
        Bytes identity = answer.get().slice(1);
        if (!identity.slice(1, IDM_LENGTH).equals(uid().slice(1))) {
            throw new CardRemovedException("Another card has taken this one's place on "
                    + channel.link().slot());
        }
        return Optional.of(identity);
    }

    private Bytes readSome(int service, int first, int wanted, int fromStep) throws ReaderException {
        int count = Math.min(wanted, STEPS[fromStep]);
        Bytes answer;
        try {
            answer = request(READ, blockList(service, first, count), "Reading", service, first);
        } catch (TagRefusedException e) {
            if (count == 1) {
                throw e;
            }
            return readSome(service, first, wanted, count > STEPS[1] ? 1 : 2);
        }
        if (answer.length() != 1 + count * BLOCK_SIZE) {
            throw channel.malformed("Reading block " + first, answer);
        }
        step = fromStep;
        return answer.slice(1);
    }

    /** What follows the status flags in the response. */
    private Bytes request(int code, Bytes parameters, String verb, int service, int block) throws ReaderException {
        String action = verb + " block " + block + " of service " + Text.hex(service, 4);
        Bytes answer = transceive(Bytes.of(code).concat(idm).concat(parameters));
        int flagsAt = 1 + idm.length();
        if (answer.length() < flagsAt + 2
                || !answer.startsWith(Bytes.of(code + 1).concat(idm))) {
            throw channel.malformed(action, answer);
        }
        if (answer.get(flagsAt) != 0) {
            int flags = answer.get(flagsAt) << 8 | answer.get(flagsAt + 1);
            throw channel.refused(action, describe(flags & 0xFF) + " (status flags " + Text.hex(flags, 4) + ")", flags);
        }
        return answer.slice(flagsAt + 2);
    }

    private static String describe(int flag2) {
        return switch (flag2) {
            case 0x70 -> "memory error";
            case 0xA2 -> "too many blocks";
            case 0xA5 -> "the service does not allow it";
            case 0xA6 -> "there is no such service";
            case 0xA8 -> "there is no such block, or it is read-only";
            case 0xB1, 0xB2 -> "it needs authentication";
            default -> "the card refused";
        };
    }

    private static Bytes blockList(int service, int first, int count) {
        Bytes list = Bytes.of(1, service & 0xFF, service >> 8, count);
        for (int block = first; block < first + count; block++) {
            list = list.concat(
                    block <= 0xFF ? Bytes.of(SHORT_BLOCK_NUMBER, block) : Bytes.of(0, block & 0xFF, block >> 8));
        }
        return list;
    }

    private static void checkBlocks(int service, int first, int count) {
        Arguments.inRange("service code", service, 0, 0xFFFF);
        Arguments.inRange("block", first, 0, 0xFFFF);
        Arguments.inRange("block count", count, 1, 0x10000 - first);
    }
}
