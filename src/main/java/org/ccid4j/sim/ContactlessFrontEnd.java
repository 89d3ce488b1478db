package org.ccid4j.sim;

import java.util.Optional;
import org.ccid4j.Bytes;
import org.jspecify.annotations.Nullable;

/** Detects cards, and answers Get Data and the PN532's first commands. */
final class ContactlessFrontEnd implements Contactless {
    private static final Bytes GET_UID = Bytes.hex("FFCA0000");
    private static final Bytes GET_ATS = Bytes.hex("FFCA0100");
    private static final Bytes DIRECT_TRANSMIT = Bytes.hex("FF000000");
    private static final Bytes CHIP_VERSION = Bytes.hex("D402");
    private static final Bytes CHIP_RF_CONFIGURATION = Bytes.hex("D432");
    private static final Bytes CHIP_FIELD = Bytes.hex("D43201");
    private static final Bytes ATS = Bytes.hex("067577810280");

    private final Model model;
    private final RfSettings rf;
    private @Nullable SimulatedCard card;
    private boolean detected;

    /** {@code firmware} is the version that the reader reports. */
    ContactlessFrontEnd(Model model, String firmware, RfSettings rf) {
        this.model = model;
        this.rf = rf;
    }

    @Override
    public void tap(SimulatedCard tapped) {
        card = tapped;
    }

    @Override
    public void lift() {
        card = null;
        detected = false;
    }

    @Override
    public Optional<SimulatedCard> card() {
        return Optional.ofNullable(card);
    }

    @Override
    public Optional<SimulatedCard> poll() {
        boolean sought = rf.polling && rf.polled.contains(RfSettings.Technology.TYPE_A);
        detected = card != null && rf.fieldOn && (detected || sought);
        return detected ? card() : Optional.empty();
    }

    @Override
    public Optional<Bytes> powerOn() {
        return poll().map(this::atr);
    }

    @Override
    public void powerOff() {}

    @Override
    public Optional<Bytes> transmit(Bytes command) {
        if (command.get(0) != AcsFirmware.PSEUDO_APDU) {
            return poll().map(SimulatedCard::applet).map(applet -> applet.apply(command));
        }
        if (command.startsWith(GET_UID)) {
            return Optional.of(poll().map(found -> found.uid().concat(Apdu.OK)).orElse(Apdu.FAILED));
        }
        if (command.startsWith(GET_ATS) && poll().map(SimulatedCard::applet).isPresent()) {
            return Optional.of(ATS.concat(Apdu.OK));
        }
        return escape(command).or(() -> Optional.of(Apdu.FAILED));
    }

    @Override
    public Optional<Bytes> escape(Bytes command) {
        if (model == Model.ACR1552U || !command.startsWith(DIRECT_TRANSMIT) || command.length() < AcsFirmware.HEADER) {
            return Optional.empty();
        }
        Bytes chip = command.slice(AcsFirmware.HEADER);
        if (chip.startsWith(CHIP_FIELD) && chip.length() > CHIP_FIELD.length()) {
            rf.fieldOn = (chip.get(CHIP_FIELD.length()) & 1) != 0;
        }
        if (chip.startsWith(CHIP_RF_CONFIGURATION)) {
            return Optional.of(Bytes.hex("D5339000"));
        }
        return Optional.of(Bytes.hex(chip.equals(CHIP_VERSION) ? "D503320104079000" : "637F"));
    }

    @Override
    public void powerCycle() {
        detected = false;
    }

    @Override
    public int piccType() {
        return poll().map(found -> found.applet() == null ? 0x10 : 0x20).orElse(0xCC);
    }

    private Bytes atr(SimulatedCard found) {
        Bytes historical;
        if (found.applet() == null) {
            historical = Bytes.hex("804F0CA00000030603").concat(Bytes.of(0, found.storageName(), 0, 0, 0, 0));
        } else {
            historical = model == Model.ACR122U ? ATS : ATS.slice(ATS.length() - 1);
        }
        Bytes body = Bytes.of(0x80 | historical.length(), 0x80, 0x01).concat(historical);
        return Bytes.of(0x3B).concat(body).concat(Bytes.of(Wire.xor(body)));
    }
}
