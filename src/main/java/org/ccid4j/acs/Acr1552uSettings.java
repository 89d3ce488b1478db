package org.ccid4j.acs;

import java.util.ArrayList;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.ccid4j.ReaderException;
import org.ccid4j.acs.Acr1552u.Signal;
import org.ccid4j.acs.Keyboard.Keystroke;
import org.ccid4j.acs.Radio.PollingOption;
import org.ccid4j.acs.Radio.Power;
import org.ccid4j.acs.TagEmulator.Kind;
import org.ccid4j.internal.Text;

/** The ACR1552U's settings by name. */
final class Acr1552uSettings {
    private static final String USAGE_PREFIX = "0x";

    private final Acr1552u reader;
    private final Radio radio;
    private final Keyboard keyboard;
    private final TagEmulator emulator;

    private Acr1552uSettings(Acr1552u reader) {
        this.reader = reader;
        this.radio = reader.radio();
        this.keyboard = reader.keyboard();
        this.emulator = reader.emulator();
    }

    static List<Setting> of(Acr1552u reader) {
        Acr1552uSettings settings = new Acr1552uSettings(reader);
        List<Setting> all = new ArrayList<>(settings.polling());
        all.addAll(settings.field());
        all.addAll(settings.signals());
        all.addAll(settings.usb());
        all.addAll(settings.keyboardFormat());
        all.addAll(settings.keyboardDelimiters());
        all.addAll(settings.emulation());
        return List.copyOf(all);
    }

    private List<Setting> polling() {
        return List.of(
                Setting.of("polling", "Look for tags", Choices.onOff(), reader::isPolling, reader::setPolling),
                Setting.of(
                        "polling-types",
                        "The kinds of tag to look for",
                        Choices.severalOf(reader.technologies()),
                        reader::polledTechnologies,
                        reader::setPolledTechnologies),
                Setting.of(
                        "polling-interval",
                        "The time between two searches for a tag",
                        Choices.millis(Radio.INTERVALS),
                        reader::pollingInterval,
                        reader::setPollingInterval),
                option(PollingOption.FIELD_OFF_BETWEEN_POLLS, "Switch the field off between two searches"),
                option(PollingOption.DETAILED_MIFARE_NAMES, "Tell more kinds of MIFARE apart in the ATR"),
                option(PollingOption.PART_4_FIRST, "Show a card that also emulates a MIFARE as ISO 14443-4"));
    }

    private List<Setting> field() {
        return List.of(
                Setting.writeOnly(
                        "field",
                        "The antenna, until the reader restarts",
                        Choices.oneOf(Radio.Field.class),
                        radio::setField),
                Setting.of(
                        "max-bit-rate",
                        "The highest speed to an ISO 14443-4 card, in kbit/s",
                        Choices.oneOf(
                                EnumSet.allOf(BitRate.class),
                                rate -> rate.name().replace("KBPS_", "")),
                        radio::maxBitRate,
                        radio::setMaxBitRate),
                Setting.of(
                        "rf-power",
                        "The field's strength in percent; a change may restart the reader",
                        Choices.oneOf(
                                EnumSet.allOf(Power.class),
                                power -> Words.of(power).replace("percent-", "")),
                        radio::power,
                        radio::setPower));
    }

    private List<Setting> signals() {
        return List.of(
                signal(Signal.BEEP_ON_TAP, "Beep when a card comes"),
                signal(Signal.BEEP_ON_REMOVAL, "Beep when a card goes"),
                signal(Signal.BEEP_AT_POWER_UP, "Beep when the reader starts"),
                signal(Signal.BLINK_ON_ACCESS, "Blink while a card is in use"),
                signal(Signal.POLLING_LED, "Show the search for cards"),
                signal(Signal.ACTIVATION_LED, "Show that a card is activated"),
                signal(Signal.BLUE_STATUS_LED, "Use the blue LED for the status"),
                signal(Signal.GREEN_STATUS_LED, "Use the green LED for the status"));
    }

    private List<Setting> usb() {
        return List.of(
                Setting.writeOnly(
                        "usb-serial",
                        "Show the serial number in the USB descriptor",
                        Choices.onOff(),
                        reader::setUsbSerialVisible),
                Setting.of(
                                "host-interface",
                                "Be a card reader, a keyboard that types UIDs, or both",
                                Choices.oneOf(Keyboard.HostInterface.class),
                                keyboard::hostInterface,
                                keyboard::forceHostInterface)
                        .guarding(
                                "keyboard-only",
                                "The reader may take no commands after that, and its manual names no way back."
                                        + " With 'both' it types and stays reachable."));
    }

    private List<Setting> keyboardFormat() {
        return List.of(
                Setting.of(
                        "keyboard-notation",
                        "How a typed UID is spelt",
                        Choices.oneOf(EnumSet.allOf(Keyboard.Notation.class), notation -> notation.word),
                        () -> keyboard.format().notation(),
                        notation -> changeFormat(old -> old.withNotation(notation))),
                Setting.of(
                        "keyboard-upper-case",
                        "Type hex digits as capitals",
                        Choices.onOff(),
                        () -> keyboard.format().upperCase(),
                        on -> changeFormat(old -> old.withUpperCase(on))),
                Setting.of(
                        "keyboard-long-uids",
                        "Also type UIDs of 7, 8 and 10 bytes",
                        Choices.onOff(),
                        () -> keyboard.format().longUids(),
                        on -> changeFormat(old -> old.withLongUids(on))),
                Setting.of(
                        "keyboard-order",
                        "The order of a typed UID's bytes",
                        Choices.oneOf(Keyboard.Order.class),
                        () -> keyboard.format().order(),
                        order -> changeFormat(old -> old.withOrder(order))),
                Setting.of(
                        "keyboard-layout",
                        "The host's keyboard layout",
                        Choices.oneOf(Keyboard.Layout.class),
                        keyboard::layout,
                        keyboard::setLayout));
    }

    private List<Setting> keyboardDelimiters() {
        Choices<Keystroke> keys = keystrokes();
        return List.of(
                Setting.of(
                        "keyboard-start",
                        "The key before a UID, by name or HID usage ID",
                        keys,
                        () -> keyboard.delimiters().start(),
                        key -> changeDelimiters(old -> old.withStart(key))),
                Setting.of(
                        "keyboard-between",
                        "The key between a UID's bytes",
                        keys,
                        () -> keyboard.delimiters().between(),
                        key -> changeDelimiters(old -> old.withBetween(key))),
                Setting.of(
                        "keyboard-end",
                        "The key after a UID",
                        keys,
                        () -> keyboard.delimiters().end(),
                        key -> changeDelimiters(old -> old.withEnd(key))));
    }

    private List<Setting> emulation() {
        List<Optional<Kind>> modes = List.of(Optional.empty(), Optional.of(Kind.TYPE_2), Optional.of(Kind.FELICA));
        return List.of(
                Setting.writeOnly(
                        "emulation-lock",
                        "The emulated tags that a phone cannot write to",
                        Choices.severalOf(EnumSet.allOf(Kind.class)),
                        emulator::setLocked),
                Setting.writeOnly(
                        "discovery-mode",
                        "What the reader is discovered as",
                        Choices.oneOf(modes, mode -> mode.map(Words::of).orElse("reader")),
                        mode -> {
                            if (mode.isPresent()) {
                                emulator.startDiscovery(mode.get());
                            } else {
                                emulator.stopDiscovery();
                            }
                        }));
    }

    private Setting option(PollingOption option, String description) {
        return Setting.of(
                Words.of(option),
                description,
                Choices.onOff(),
                () -> radio.pollingOptions().contains(option),
                on -> radio.setPollingOption(option, on));
    }

    private Setting signal(Signal signal, String description) {
        return Setting.of(
                Words.of(signal),
                description,
                Choices.onOff(),
                () -> reader.signals().contains(signal),
                on -> reader.setSignal(signal, on));
    }

    private void changeFormat(UnaryOperator<Keyboard.Format> edit) throws ReaderException {
        reader.channel.exclusively(() -> keyboard.setFormat(edit.apply(keyboard.format())));
    }

    private void changeDelimiters(UnaryOperator<Keyboard.Delimiters> edit) throws ReaderException {
        reader.channel.exclusively(() -> keyboard.setDelimiters(edit.apply(keyboard.delimiters())));
    }

    /** The common keys by name, and any other as a usage ID such as 0x04. */
    private static Choices<Keystroke> keystrokes() {
        Map<Keystroke, String> names = new LinkedHashMap<>();
        names.put(Keystroke.NONE, "none");
        names.put(Keystroke.ENTER, "enter");
        names.put(Keystroke.TAB, "tab");
        names.put(Keystroke.SPACE, "space");
        names.put(Keystroke.MINUS, "minus");
        names.put(Keystroke.SEMICOLON, "semicolon");
        names.put(Keystroke.COMMA, "comma");
        names.put(Keystroke.PERIOD, "period");
        Choices<Keystroke> named =
                Choices.oneOf(names.keySet(), key -> names.getOrDefault(key, USAGE_PREFIX + Text.hex(key.usage(), 2)));
        List<String> words = new ArrayList<>(named.words());
        words.add("0x00..0xFE");
        return new Choices<>(
                List.copyOf(words),
                false,
                text -> text.matches("0[xX]\\p{XDigit}{1,2}")
                        ? Optional.of(new Keystroke(Integer.parseInt(text.substring(USAGE_PREFIX.length()), 16)))
                        : named.parser().apply(text),
                named.formatter());
    }
}
