package org.ccid4j.sim;

import java.util.Optional;
import org.ccid4j.Bytes;
import org.ccid4j.sim.internal.Apdu;
import org.ccid4j.sim.internal.Wire;
import org.ccid4j.sim.internal.tag.Answer;
import org.ccid4j.sim.internal.tag.Identity;
import org.ccid4j.sim.internal.tag.Tag;
import org.ccid4j.sim.internal.tag.Technology;
import org.jspecify.annotations.Nullable;

/** Detects cards, answers Get Data, and hands every other command to the part of the reader that it is for. */
final class ContactlessFrontEnd implements Contactless {
    static final Bytes NOT_SUPPORTED = Bytes.of(0x6A, 0x81);

    private static final int DIRECT = 0x00;
    private static final int GET_DATA = 0xCA;
    private static final int TRANSPARENT = 0xC2;
    private static final int VICINITY = 0xFB;
    private static final int UID = 0x0000;
    private static final int ATS = 0x0100;
    private static final int ACTIVATION = 0x0002;
    private static final int FULL_ACTIVATION = 0x8000;
    private static final int HIGH_DATA_RATE = 0x02;
    private static final int NO_CARD = 0xCC;

    private final Model model;
    private final String firmware;
    private final RfSettings rf;
    private final Antenna antenna;
    private @Nullable SimulatedCard detected;

    /** Whether the card in the slot has left during a transparent session, which keeps the reader from noticing. */
    private boolean missed;

    private boolean layer4;

    // Made when first needed, since most runs of the command line need none of them.
    private @Nullable StorageCommands storage;
    private @Nullable Pn532 chip;
    private @Nullable TransparentCommands transparent;

    /** {@code firmware} is the version that the reader reports. */
    ContactlessFrontEnd(Model model, String firmware, RfSettings rf) {
        this.model = model;
        this.firmware = firmware;
        this.rf = rf;
        this.antenna = new Antenna(rf);
    }

    @Override
    public void tap(SimulatedCard card) {
        antenna.tap(card);
    }

    @Override
    public void lift() {
        antenna.lift();
        missed = true;
    }

    @Override
    public Optional<SimulatedCard> card() {
        return Optional.ofNullable(antenna.card());
    }

    @Override
    public Optional<SimulatedCard> poll() {
        Tag tag = antenna.tag();
        missed |= antenna.card() == null;
        if (transparent != null && transparent.isOpen()) {
            return Optional.ofNullable(detected);
        }
        if (detected != null && (tag == null || missed)) {
            detected = null;
        } else if (detected == null
                && tag != null
                && rf.polling
                && isPolled(tag.identity().technology())) {
            detected = antenna.card();
            missed = false;
            activate(tag);
        }
        return Optional.ofNullable(detected);
    }

    @Override
    public Optional<Bytes> powerOn() {
        antenna.blink();
        Tag tag = slotTag();
        if (tag == null) {
            return Optional.empty();
        }
        activate(tag);
        Identity card = tag.identity();
        return Optional.of(layer4 ? ContactlessAtr.ofLayer4(model, card) : ContactlessAtr.ofStorage(model, rf, card));
    }

    @Override
    public void powerOff() {}

    @Override
    public Optional<Bytes> transmit(Bytes command) {
        if (command.get(0) == AcsFirmware.PSEUDO_APDU) {
            return Optional.of(command.length() < AcsFirmware.HEADER ? Apdu.FAILED : pseudoApdu(command));
        }
        Tag tag = slotTag();
        return tag == null ? Optional.empty() : passOn(tag, command);
    }

    @Override
    public Optional<Bytes> escape(Bytes command) {
        boolean known = command.length() >= AcsFirmware.HEADER
                && command.get(0) == AcsFirmware.PSEUDO_APDU
                && command.get(1) == (model == Model.ACR1552U ? TRANSPARENT : DIRECT);
        return known ? Optional.of(pseudoApdu(command)) : Optional.empty();
    }

    @Override
    public void powerCycle() {
        detected = null;
        storage = null;
        chip = null;
        transparent = null;
        antenna.muted = false;
        antenna.blink();
    }

    @Override
    public void setReadLimit(int bytes) {
        antenna.readLimit = bytes;
    }

    @Override
    public int piccType() {
        Tag tag = slotTag();
        if (tag == null) {
            return NO_CARD;
        }
        return switch (tag.identity().technology()) {
            case TYPE_A -> layer4 ? 0x20 : 0x10;
            case TYPE_B -> 0x23;
            case FELICA_212, FELICA_424 -> 0x11;
            case TOPAZ -> 0x04;
            case SRI -> 0x28;
            case PICOPASS_14443B, PICOPASS_15693 -> 0x30;
            default -> 0xFF;
        };
    }

    private boolean isPolled(Technology technology) {
        return rf.polled.contains(technology)
                || (technology == Technology.FELICA_212 && rf.polled.contains(Technology.FELICA_424))
                || (technology == Technology.PICOPASS_14443B && rf.polled.contains(Technology.PICOPASS_15693));
    }

    private void activate(Tag tag) {
        Identity card = tag.identity();
        tag.select();
        layer4 = card.speaksLayer4()
                && (rf.autoAts || model == Model.ACR1552U || card.ats().isEmpty());
        if (chip != null) {
            chip.adopt(tag);
        }
        if (transparent != null) {
            transparent.cardActivated();
        }
    }

    /** The tag that the host sees in the slot, if it is within reach. */
    private @Nullable Tag slotTag() {
        return detected == null || missed ? null : antenna.tag();
    }

    /** A command of the card's own. */
    private Optional<Bytes> passOn(Tag tag, Bytes command) {
        if (layer4) {
            Answer answer = tag.exchange(command);
            boolean padded = answer.data().length() == 1 && model != Model.ACR1552U;
            return answer.isData()
                    ? Optional.of(answer.data().concat(padded ? Apdu.OK : Bytes.EMPTY))
                    : Optional.empty();
        }
        if (model == Model.ACR1552U) {
            return Optional.of(NOT_SUPPORTED);
        }
        if (tag.identity().technology() == Technology.TYPE_A || !Pn532.canSend(tag, command)) {
            return Optional.empty();
        }
        return Optional.of(withStatus(tag, tag.exchange(command)));
    }

    private Bytes pseudoApdu(Bytes command) {
        Tag tag = slotTag();
        boolean modern = model == Model.ACR1552U;
        return switch (command.get(1)) {
            case GET_DATA -> tag == null ? Apdu.FAILED : getData(tag.identity(), command);
            case DIRECT -> direct(tag, command);
            case TRANSPARENT -> modern ? transparent().process(command) : Apdu.FAILED;
            case VICINITY -> modern ? vicinity(tag, command) : Apdu.FAILED;
            default -> storage().process(transparent != null && transparent.hasLostCard() ? null : tag, command);
        };
    }

    private Bytes getData(Identity card, Bytes command) {
        int what = Wire.be16(command, 2);
        Bytes data =
                switch (what) {
                    case UID -> card.uid();
                    case ATS -> layer4 ? card.ats() : Bytes.EMPTY;
                    case ACTIVATION, FULL_ACTIVATION ->
                        model == Model.ACR1552U ? activationData(card, what == FULL_ACTIVATION) : Bytes.EMPTY;
                    default -> Bytes.EMPTY;
                };
        int wanted = command.get(4);
        if (data.isEmpty() || command.length() != AcsFirmware.HEADER) {
            return data.isEmpty() ? NOT_SUPPORTED : Apdu.FAILED;
        }
        if (wanted == 0 || wanted == data.length()) {
            return data.concat(Apdu.OK);
        }
        if (model == Model.ACR122U) {
            return Wire.head(data, wanted).concat(Apdu.OK);
        }
        return wanted < data.length() ? Bytes.of(0x6C, data.length()) : data.concat(Bytes.of(0x62, 0x82));
    }

    private static Bytes activationData(Identity card, boolean full) {
        Bytes cascadeSaks =
                Bytes.of(0x04, 0x04).slice(0, full ? Math.min(2, card.uid().length() / 3 - 1) : 0);
        return switch (card.technology()) {
            case TYPE_A ->
                card.greeting().concat(card.uid()).concat(cascadeSaks).concat(Bytes.of(card.sak()));
            case TYPE_B -> card.greeting();
            case FELICA_212 -> full ? card.greeting() : Bytes.EMPTY;
            case SRI -> full ? card.uid().concat(card.greeting()) : Bytes.EMPTY;
            case ISO_15693 -> full ? card.greeting().concat(card.uid()) : Bytes.EMPTY;
            default -> Bytes.EMPTY;
        };
    }

    private Bytes direct(@Nullable Tag tag, Bytes command) {
        if (Wire.be16(command, 2) != 0 || !AcsFirmware.isCounted(command)) {
            return Apdu.FAILED;
        }
        Bytes payload = command.slice(AcsFirmware.HEADER);
        if (model != Model.ACR1552U) {
            return chip().process(payload);
        }
        boolean felica = tag != null && tag.identity().technology() == Technology.FELICA_212;
        return tag != null && felica ? withStatus(tag, tag.exchange(payload)) : Apdu.FAILED;
    }

    private Bytes vicinity(@Nullable Tag tag, Bytes command) {
        Apdu apdu = Apdu.parse(command);
        if (!FirmwareVersion.atLeast(firmware, "03.00")) {
            return NOT_SUPPORTED;
        }
        if (tag == null || apdu == null || tag.identity().technology() != Technology.ISO_15693) {
            return Apdu.FAILED;
        }
        Answer answer = tag.exchange(Bytes.of(HIGH_DATA_RATE).concat(apdu.data()));
        if (!answer.isData()) {
            return Apdu.FAILED;
        }
        Bytes body = answer.data().slice(1);
        return answer.data().get(0) == 0 ? withStatus(tag, Answer.of(body)) : Bytes.of(0x64, body.get(0));
    }

    private Bytes withStatus(Tag tag, Answer answer) {
        return answer.isData() && !antenna.isTooLong(tag, answer)
                ? answer.data().concat(Apdu.OK)
                : Apdu.FAILED;
    }

    private StorageCommands storage() {
        if (storage == null) {
            storage = new StorageCommands(model, antenna);
        }
        return storage;
    }

    private Pn532 chip() {
        if (chip == null) {
            chip = new Pn532(antenna, rf);
            chip.adopt(slotTag());
        }
        return chip;
    }

    private TransparentCommands transparent() {
        if (transparent == null) {
            transparent = new TransparentCommands(antenna);
        }
        return transparent;
    }
}
