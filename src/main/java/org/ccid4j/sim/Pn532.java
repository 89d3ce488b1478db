package org.ccid4j.sim;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.ccid4j.Bytes;
import org.ccid4j.sim.internal.Apdu;
import org.ccid4j.sim.internal.Wire;
import org.ccid4j.sim.internal.tag.Answer;
import org.ccid4j.sim.internal.tag.ClassicTag;
import org.ccid4j.sim.internal.tag.Tag;
import org.ccid4j.sim.internal.tag.Technology;
import org.ccid4j.sim.internal.tag.TopazTag;
import org.ccid4j.sim.internal.tag.UltralightTag;
import org.jspecify.annotations.Nullable;

/** The RF chip of the ACR122U and ACR1222L as an initiator with one target, reached by direct transmit. */
final class Pn532 {
    private static final int FROM_HOST = 0xD4;
    private static final int TO_HOST = 0xD5;

    private static final int DIAGNOSE = 0x00;
    private static final int GET_FIRMWARE_VERSION = 0x02;
    private static final int GET_GENERAL_STATUS = 0x04;
    private static final int READ_REGISTER = 0x06;
    private static final int WRITE_REGISTER = 0x08;
    private static final int SET_PARAMETERS = 0x12;
    private static final int SAM_CONFIGURATION = 0x14;
    private static final int POWER_DOWN = 0x16;
    private static final int RF_CONFIGURATION = 0x32;
    private static final int IN_DATA_EXCHANGE = 0x40;
    private static final int IN_COMMUNICATE_THRU = 0x42;
    private static final int IN_DESELECT = 0x44;
    private static final int IN_LIST_PASSIVE_TARGET = 0x4A;
    private static final int IN_RELEASE = 0x52;
    private static final int IN_SELECT = 0x54;
    private static final int IN_JUMP_FOR_DEP = 0x56;
    private static final int IN_AUTO_POLL = 0x60;

    private static final int OK = 0x00;
    private static final int TIMEOUT = 0x01;
    private static final int CRC_ERROR = 0x02;
    private static final int BUFFER_TOO_SMALL = 0x07;
    private static final int INVALID_FRAME = 0x13;
    private static final int MIFARE_ERROR = 0x14;
    private static final int WRONG_CONTEXT = 0x27;

    private static final int TX_MODE = 0x6302;
    private static final int RX_MODE = 0x6303;
    private static final int CONTROL = 0x633C;
    private static final int BIT_FRAMING = 0x633D;
    private static final int CRC_ENABLED = 0x80;

    private static final int LINE_TEST = 0x00;
    private static final int ATTENTION_TEST = 0x06;
    private static final int FIELD_ITEM = 0x01;
    private static final int AUTOMATIC_RATS = 0x10;
    private static final int AUTHENTICATION_FRAME = 12;

    /** What a frame of the chip holds beside its two codes and the status. */
    private static final int MAX_ANSWER = 252;

    private static final Bytes REJECTED = Bytes.of(0x63, 0x7F);
    private static final List<Integer> TOPAZ_COMMANDS =
            List.of(TopazTag.READ_ALL, TopazTag.READ, TopazTag.WRITE_ERASE, TopazTag.WRITE_NO_ERASE, TopazTag.READ_ID);

    private final Antenna antenna;
    private final RfSettings rf;
    private final Map<Integer, Integer> registers = new HashMap<>(Map.of(TX_MODE, CRC_ENABLED, RX_MODE, CRC_ENABLED));
    private final RawFrames frames = new RawFrames();
    private @Nullable Tag target;
    private boolean automaticRats = true;
    private int lastError;

    Pn532(Antenna antenna, RfSettings rf) {
        this.antenna = antenna;
        this.rf = rf;
    }

    /** The chip's firmware has no commands for a Topaz's memory beyond the first 128 bytes. */
    static boolean canSend(Tag tag, Bytes frame) {
        return !(tag instanceof TopazTag)
                || frame.startsWith(Bytes.of(TopazTag.READ_SEGMENT, 0))
                || (!frame.isEmpty() && TOPAZ_COMMANDS.contains(frame.get(0)));
    }

    /** The reader's own polling has activated a tag. */
    void adopt(@Nullable Tag tag) {
        target = tag;
    }

    /** Gives the chip's response and the reader's status word. */
    Bytes process(Bytes command) {
        if (command.length() < 2 || command.get(0) != FROM_HOST) {
            return REJECTED;
        }
        Bytes result = execute(command.get(1), command.slice(2));
        return result == null
                ? REJECTED
                : Bytes.of(TO_HOST, command.get(1) + 1).concat(result).concat(Apdu.OK);
    }

    /** Null for a syntax error. */
    private @Nullable Bytes execute(int code, Bytes data) {
        if (code == GET_FIRMWARE_VERSION || code == GET_GENERAL_STATUS) {
            return !data.isEmpty() ? null : code == GET_FIRMWARE_VERSION ? Bytes.hex("32010407") : generalStatus();
        }
        if (data.isEmpty()) {
            return code == IN_COMMUNICATE_THRU ? status(TIMEOUT) : null;
        }
        return switch (code) {
            case DIAGNOSE -> diagnose(data);
            case READ_REGISTER -> data.length() % 2 == 0 ? readRegisters(data) : null;
            case WRITE_REGISTER -> data.length() % 3 == 0 ? writeRegisters(data) : null;
            case SET_PARAMETERS -> {
                automaticRats = (data.get(0) & AUTOMATIC_RATS) != 0;
                yield Bytes.EMPTY;
            }
            case SAM_CONFIGURATION -> Bytes.EMPTY;
            case POWER_DOWN -> status(OK);
            case RF_CONFIGURATION -> data.length() < 2 ? null : configure(data);
            case IN_DATA_EXCHANGE -> exchange(data.get(0), data.slice(1));
            case IN_COMMUNICATE_THRU -> communicate(data);
            case IN_DESELECT, IN_RELEASE, IN_SELECT -> changeState(code, data.get(0));
            case IN_LIST_PASSIVE_TARGET -> data.length() < 2 ? null : list(data.get(1), data.slice(2));
            case IN_AUTO_POLL -> data.length() < 3 ? null : autoPoll(data.slice(2));
            case IN_JUMP_FOR_DEP -> status(TIMEOUT);
            default -> null;
        };
    }

    private Bytes generalStatus() {
        Tag tag = reachableTarget();
        if (tag == null) {
            return Bytes.of(lastError, 0, 0, 0x80);
        }
        Technology technology = tag.identity().technology();
        boolean felica = technology == Technology.FELICA_212;
        int rate = felica ? 1 : 0;
        return Bytes.of(lastError, 0, 1, 1, rate, rate, felica ? 0x10 : technology == Technology.TOPAZ ? 2 : 0, 0x80);
    }

    private @Nullable Bytes diagnose(Bytes test) {
        return switch (test.get(0)) {
            case LINE_TEST -> test;
            case ATTENTION_TEST -> status(reachableTarget() == null ? TIMEOUT : OK);
            default -> null;
        };
    }

    private Bytes readRegisters(Bytes addresses) {
        Bytes values = Bytes.EMPTY;
        for (int at = 0; at < addresses.length(); at += 2) {
            values = values.concat(Bytes.of(register(Wire.be16(addresses, at))));
        }
        return values;
    }

    private Bytes writeRegisters(Bytes entries) {
        for (int at = 0; at < entries.length(); at += 3) {
            registers.put(Wire.be16(entries, at), entries.get(at + 2));
        }
        return Bytes.EMPTY;
    }

    private int register(int address) {
        return registers.getOrDefault(address, 0);
    }

    private Bytes configure(Bytes item) {
        if (item.get(0) == FIELD_ITEM) {
            rf.fieldOn = (item.get(1) & 1) != 0;
        }
        return Bytes.EMPTY;
    }

    private Bytes exchange(int number, Bytes frame) {
        Tag tag = reachableTarget();
        if (target == null || number != 1) {
            return status(WRONG_CONTEXT);
        }
        if (tag == null || frame.isEmpty() || !canSend(tag, frame)) {
            return status(TIMEOUT);
        }
        boolean mifare = tag instanceof ClassicTag || tag instanceof UltralightTag;
        if (mifare && (frame.get(0) == ClassicTag.KEY_A || frame.get(0) == ClassicTag.KEY_B)) {
            return authenticate(tag, frame);
        }
        Answer answer = tag.exchange(frame);
        return switch (answer.kind()) {
            case DATA -> received(tag, answer);
            case ACK -> status(OK);
            case NAK -> status(tag instanceof ClassicTag ? MIFARE_ERROR : INVALID_FRAME);
            case SILENCE -> status(TIMEOUT);
        };
    }

    /** The chip takes any 60 for a Classic's authentication, so an NTAG's GET_VERSION cannot go this way. */
    private Bytes authenticate(Tag tag, Bytes frame) {
        if (frame.length() < AUTHENTICATION_FRAME) {
            return status(MIFARE_ERROR);
        }
        Bytes uid = tag.identity().uid();
        int keyEnd = 2 + ClassicTag.KEY_LENGTH;
        // The cipher starts from the UID, so a wrong one spoils the key.
        Bytes key = frame.slice(keyEnd).startsWith(uid.slice(uid.length() - 4)) ? frame.slice(2, keyEnd) : Bytes.EMPTY;
        return status(tag.authenticate(frame.get(0), frame.get(1), key) ? OK : MIFARE_ERROR);
    }

    private Bytes communicate(Bytes frame) {
        Tag tag = antenna.tag();
        if (tag == null || !Pn532Targets.supports(tag.identity().technology()) || tag instanceof TopazTag) {
            return status(TIMEOUT);
        }
        frames.addsCrc = (register(TX_MODE) & CRC_ENABLED) != 0;
        frames.stripsCrc = (register(RX_MODE) & CRC_ENABLED) != 0;
        Answer answer = frames.exchange(tag, frame, register(BIT_FRAMING) & 0x07);
        registers.put(CONTROL, (register(CONTROL) & ~0x07) | (answer.isData() ? 0 : 4));
        if (answer.isSilence()) {
            return status(TIMEOUT);
        }
        // Four bits hold no CRC, so an ACK looks as bad as a NAK while the chip checks for one.
        return !answer.isData() && frames.stripsCrc ? status(CRC_ERROR) : received(tag, answer);
    }

    private Bytes received(Tag tag, Answer answer) {
        return answer.data().length() > MAX_ANSWER || antenna.isTooLong(tag, answer)
                ? status(BUFFER_TOO_SMALL)
                : status(OK).concat(answer.data());
    }

    private Bytes changeState(int code, int number) {
        Tag tag = reachableTarget();
        if (number > 1 || (target == null && number != 0) || (code == IN_SELECT && number == 0)) {
            return status(WRONG_CONTEXT);
        }
        if (code == IN_SELECT) {
            if (tag != null) {
                tag.select();
            }
            return status(tag == null ? TIMEOUT : OK);
        }
        // Topaz and FeliCa have no such state.
        if (tag != null
                && (tag.identity().technology() == Technology.TYPE_A
                        || tag.identity().speaksLayer4())) {
            tag.halt();
        }
        target = code == IN_RELEASE ? null : target;
        return status(OK);
    }

    private Bytes list(int modulation, Bytes initiatorData) {
        rf.fieldOn = true;
        Tag tag = antenna.tag();
        Bytes found = tag == null ? Bytes.EMPTY : Pn532Targets.activate(tag, modulation, initiatorData, automaticRats);
        target = found.isEmpty() ? null : tag;
        return found.isEmpty() ? Bytes.of(0) : Bytes.of(1, 1).concat(found);
    }

    private Bytes autoPoll(Bytes types) {
        for (int i = 0; i < types.length(); i++) {
            int modulation = types.get(i) & 0x07;
            Bytes listed = list(modulation, Pn532Targets.defaultInitiatorData(modulation));
            if (target != null) {
                int family = target.identity().speaksLayer4() ? 0x20 : target instanceof TopazTag ? 0x00 : 0x10;
                return Bytes.of(1, family | modulation, listed.length() - 1).concat(listed.slice(1));
            }
        }
        return Bytes.of(0);
    }

    private @Nullable Tag reachableTarget() {
        return Objects.equals(antenna.tag(), target) ? target : null;
    }

    private Bytes status(int code) {
        lastError = code;
        return Bytes.of(code);
    }
}
