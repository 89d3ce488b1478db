package org.ccid4j.sim;

import java.util.List;
import org.ccid4j.Bytes;
import org.ccid4j.sim.internal.Apdu;
import org.ccid4j.sim.internal.Wire;
import org.ccid4j.sim.internal.tag.Answer;
import org.ccid4j.sim.internal.tag.Identity;
import org.ccid4j.sim.internal.tag.Tag;
import org.ccid4j.sim.internal.tag.Technology;

/** The ACR1552U's {@code FF C2}: sessions, raw frames and protocol switches (manual 1.05, section 5.3.3.6). */
final class TransparentCommands {
    private static final int MANAGE_SESSION = 0;
    private static final int EXCHANGE = 1;
    private static final int SWITCH = 2;

    private static final int START = 0x81;
    private static final int END = 0x82;
    private static final int FIELD_OFF = 0x83;
    private static final int FIELD_ON = 0x84;
    private static final int PROTOCOL = 0x8F;
    private static final int FLAGS = 0x90;
    private static final int BITS_SENT = 0x91;
    private static final int BITS_RECEIVED = 0x92;
    private static final int TRANSCEIVE = 0x95;
    private static final int RESPONSE_STATUS = 0x96;
    private static final int RESPONSE = 0x97;
    private static final int STATUS = 0xC0;
    private static final int TIMER = 0x5F46;
    private static final int ATR = 0x5F51;
    private static final int PARAMETER = 0xFF6E;

    private static final int FWTI = 0x03;
    private static final int BAUD = 0x05;
    private static final int PCB = 0x07;
    private static final int CURRENT_TECHNOLOGY = 0xFF;
    private static final int NO_CRC_SENT = 0x01;
    private static final int NO_CRC_CHECKED = 0x02;
    private static final int NO_PARITY = 0x0C;
    private static final int NO_PROLOGUE = 0x10;

    private static final int DONE = 0x9000;
    private static final int NO_ANSWER = 0x6401;
    private static final int BAD_LENGTH = 0x6700;
    private static final int BAD_VALUE = 0x6A80;
    private static final int UNSUPPORTED = 0x6A81;
    private static final int FAILED = 0x6F00;

    private static final int SHORTEST_WAIT_MICROS = 302;
    private static final int LONGEST_TIMER_MICROS = 1_000_000;
    private static final int LONGEST_PAUSE_MICROS = 100_000;
    private static final List<Technology> TECHNOLOGIES =
            List.of(Technology.TYPE_A, Technology.TYPE_B, Technology.ISO_15693, Technology.FELICA_212);

    private final Antenna antenna;
    private final RawFrames frames = new RawFrames();
    private boolean open;
    private boolean lostCard;
    private boolean belowLayer4;
    private int flags;
    private int fwti;

    // These last for one APDU.
    private int timerMicros;
    private int lastBits;
    private Bytes results = Bytes.EMPTY;

    TransparentCommands(Antenna antenna) {
        this.antenna = antenna;
    }

    /** While a session is open the reader does not poll, so it sees no card come or go. */
    boolean isOpen() {
        return open;
    }

    /** After a session the firmware's own commands fail, until it has activated the card afresh. */
    boolean hasLostCard() {
        return lostCard;
    }

    void cardActivated() {
        lostCard = false;
        belowLayer4 = false;
        flags = 0;
    }

    Bytes process(Bytes command) {
        Apdu apdu = Apdu.parse(command);
        if (apdu == null || apdu.p1() != 0 || apdu.p2() > SWITCH) {
            return apdu == null ? Apdu.WRONG_LENGTH : Apdu.WRONG_P1_P2;
        }
        timerMicros = 0;
        lastBits = 0;
        results = Bytes.EMPTY;
        List<DataObject> objects = DataObject.parse(apdu.data());
        if (objects == null) {
            return reply(0, BAD_LENGTH);
        }
        for (int i = 0; i < objects.size(); i++) {
            DataObject object = objects.get(i);
            int status =
                    switch (apdu.p2()) {
                        case MANAGE_SESSION -> manage(object.tag(), object.value());
                        case EXCHANGE -> exchange(object.tag(), object.value());
                        default -> change(object.tag(), object.value());
                    };
            if (status != DONE) {
                return reply(i + 1, status);
            }
        }
        return reply(0, DONE);
    }

    private Bytes reply(int index, int status) {
        Bytes value = Bytes.of(index & 0xFF).concat(Wire.be16(status));
        return new DataObject(STATUS, value).encode().concat(results).concat(Apdu.OK);
    }

    private int manage(int tag, Bytes value) {
        if (tag == TIMER) {
            return setTimer(value, LONGEST_PAUSE_MICROS);
        }
        if (tag < START || tag > FIELD_ON || !value.isEmpty()) {
            return tag < START || tag > FIELD_ON ? UNSUPPORTED : BAD_LENGTH;
        }
        if (tag == START || tag == END) {
            lostCard |= open && tag == END;
            open = tag == START;
        }
        antenna.muted = tag == FIELD_OFF || (tag == START && antenna.muted);
        if (tag == FIELD_OFF) {
            antenna.blink();
        }
        return DONE;
    }

    private int exchange(int tag, Bytes value) {
        return switch (tag) {
            case FLAGS -> setFlags(value);
            case BITS_SENT -> setLastBits(value);
            case TIMER -> setTimer(value, LONGEST_TIMER_MICROS);
            case PARAMETER -> setParameter(value);
            case TRANSCEIVE -> value.isEmpty() ? BAD_LENGTH : transceive(value);
            default -> UNSUPPORTED;
        };
    }

    private int change(int tag, Bytes value) {
        return switch (tag) {
            case PARAMETER -> setParameter(value);
            case PROTOCOL -> value.length() == 2 ? switchProtocol(value.get(0), value.get(1)) : BAD_LENGTH;
            default -> UNSUPPORTED;
        };
    }

    private int setFlags(Bytes value) {
        if (value.length() != 2 || value.get(0) >= 2 * NO_PROLOGUE) {
            return value.length() != 2 ? BAD_LENGTH : BAD_VALUE;
        }
        flags = value.get(0);
        return DONE;
    }

    private int setLastBits(Bytes value) {
        if (value.length() != 1 || value.get(0) >= Byte.SIZE) {
            return value.length() != 1 ? BAD_LENGTH : BAD_VALUE;
        }
        lastBits = value.get(0);
        return DONE;
    }

    private int setTimer(Bytes value, int longest) {
        if (value.length() != 4) {
            return BAD_LENGTH;
        }
        timerMicros = Wire.le32(value, 0);
        return timerMicros > 0 && timerMicros <= longest ? DONE : BAD_VALUE;
    }

    private int setParameter(Bytes value) {
        if (value.length() != 3 || value.get(1) != 1) {
            return BAD_LENGTH;
        }
        int setting = value.get(2);
        return switch (value.get(0)) {
            case FWTI -> {
                fwti = setting <= 15 ? setting : fwti;
                yield setting <= 15 ? DONE : BAD_VALUE;
            }
            case BAUD -> (setting & 0xFC) == 0x98 ? DONE : BAD_VALUE;
            case PCB -> DONE;
            default -> UNSUPPORTED;
        };
    }

    private int transceive(Bytes frame) {
        Tag tag = antenna.tag();
        if (tag == null) {
            return NO_ANSWER;
        }
        // Parity bits of the host's own making are not simulated.
        if ((flags & NO_PARITY) != 0 && lastBits == 0 && tag.identity().technology() == Technology.TYPE_A) {
            return NO_ANSWER;
        }
        frames.addsCrc = (flags & NO_CRC_SENT) == 0;
        frames.stripsCrc = (flags & NO_CRC_CHECKED) == 0;
        frames.addsPrologue = (flags & NO_PROLOGUE) == 0 && !belowLayer4;
        Answer answer = frames.exchange(tag, frame, lastBits);
        if (answer.isSilence() || frames.answerMicros > waitMicros()) {
            return NO_ANSWER;
        }
        if (antenna.isTooLong(tag, answer)) {
            return FAILED;
        }
        report(BITS_RECEIVED, Bytes.of(answer.isData() ? 0 : 4));
        report(RESPONSE_STATUS, Bytes.of(0, 0));
        report(RESPONSE, answer.data());
        return DONE;
    }

    private int waitMicros() {
        int wait = timerMicros == 0 ? SHORTEST_WAIT_MICROS << fwti : SHORTEST_WAIT_MICROS;
        while (wait < timerMicros) {
            wait *= 2;
        }
        return wait;
    }

    private int switchProtocol(int technology, int layer) {
        boolean current = technology == CURRENT_TECHNOLOGY;
        boolean layerExists = layer == 3 || (layer == 2 && open) || (layer == 4 && (current || technology < 2));
        if ((!current && technology >= TECHNOLOGIES.size()) || !layerExists) {
            return BAD_VALUE;
        }
        antenna.muted = false;
        antenna.blink();
        Tag tag = antenna.tag();
        boolean answers = tag != null && (current || tag.identity().technology() == TECHNOLOGIES.get(technology));
        belowLayer4 = layer < 4;
        if (layer == 2 && (tag == null || !answers || tag.identity().technology() == Technology.TYPE_A)) {
            return DONE;
        }
        if (tag == null || !answers || (layer == 4 && !tag.identity().speaksLayer4())) {
            return NO_ANSWER;
        }
        tag.select();
        Identity card = tag.identity();
        if (layer == 4) {
            report(ATR, ContactlessAtr.ofLayer4(Model.ACR1552U, card));
        } else if (layer == 3 && card.technology() == Technology.TYPE_A) {
            report(PROTOCOL, Bytes.of(card.sak()));
        } else if (layer == 3 && card.technology() == Technology.TYPE_B) {
            report(PROTOCOL, card.greeting().slice(9));
        }
        return DONE;
    }

    private void report(int tag, Bytes value) {
        results = results.concat(new DataObject(tag, value).encode());
    }
}
