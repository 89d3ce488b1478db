package org.ccid4j.acs;

import java.util.Optional;
import java.util.function.UnaryOperator;
import org.ccid4j.Bytes;
import org.ccid4j.MalformedDataException;
import org.ccid4j.ReaderException;

/**
 * The ACR1552U as a USB keyboard that types each card's UID (the manual's section 6.1.12). Every setter reads first, and
 * writes only if the value differs.
 */
public final class Keyboard {
    private static final int FORMAT = 0x90;
    private static final int DELIMITERS = 0x91;
    private static final int LAYOUT = 0x92;
    private static final int HOST_INTERFACE = 0x93;

    private static final int NOTATION_MASK = 0x0F;
    private static final int UPPER_CASE = 0x10;
    private static final int LONG_UIDS = 0x20;
    private static final int RESERVED = 0xC0;

    private final ReaderChannel channel;

    /** How a UID is spelt. The names with digits are the manual's, such as 6H-8D, which it does not explain. */
    public enum Notation {
        HEX(0x0, "hex"),
        DECIMAL_BYTES(0x1, "decimal-bytes"),
        DECIMAL(0x2, "decimal"),
        H6_H6(0x3, "6h-6h"),
        H8_H8(0x4, "8h-8h"),
        H10_H10(0x5, "10h-10h"),
        H14_H14(0x6, "14h-14h"),
        H20_H20(0x7, "20h-20h"),
        H6_D8(0x8, "6h-8d"),
        H6_D10(0x9, "6h-10d"),
        H8_D10(0xA, "8h-10d"),
        H10_D14(0xB, "10h-14d"),
        H2H4_D8(0xC, "2h4h-8d"),
        H14_D17(0xD, "14h-17d");

        private final int code;
        final String word;

        Notation(int code, String word) {
            this.code = code;
            this.word = word;
        }
    }

    /** The order of a UID's bytes. The last two are in later firmware only. */
    public enum Order {
        AS_READ(0x00),
        REVERSED(0x01),
        REVERSED_ISO14443_AND_FELICA(0x02),
        REVERSED_ISO15693(0x04);

        private final int code;

        Order(int code) {
            this.code = code;
        }
    }

    /** The layout that the host's keyboard is set to. */
    public enum Layout {
        ENGLISH(0x00),
        FRENCH(0x01),
        LITHUANIAN(0x03);

        private final int code;

        Layout(int code) {
            this.code = code;
        }
    }

    /** What the reader is to the host. */
    public enum HostInterface {
        KEYBOARD_ONLY(0x00),
        CCID_ONLY(0x01),
        BOTH(0x02);

        private final int code;

        HostInterface(int code) {
            this.code = code;
        }
    }

    /**
     * How a UID is typed.
     *
     * @param notation hex or one of the decimal forms
     * @param upperCase whether hex digits are capitals
     * @param longUids whether UIDs of 7, 8 and 10 bytes are typed as well as those of 4
     * @param order the order of the bytes
     */
    public record Format(Notation notation, boolean upperCase, boolean longUids, Order order) {
        public Format withNotation(Notation other) {
            return new Format(other, upperCase, longUids, order);
        }

        public Format withUpperCase(boolean on) {
            return new Format(notation, on, longUids, order);
        }

        public Format withLongUids(boolean on) {
            return new Format(notation, upperCase, on, order);
        }

        public Format withOrder(Order other) {
            return new Format(notation, upperCase, longUids, other);
        }
    }

    /**
     * A key to press.
     *
     * @param usage its ID on the keyboard page of the USB HID usage tables, which is not its ASCII code
     */
    public record Keystroke(int usage) {
        public static final Keystroke NONE = new Keystroke(0xFF);
        public static final Keystroke ENTER = new Keystroke(0x28);
        public static final Keystroke TAB = new Keystroke(0x2B);
        public static final Keystroke SPACE = new Keystroke(0x2C);
        public static final Keystroke MINUS = new Keystroke(0x2D);
        public static final Keystroke SEMICOLON = new Keystroke(0x33);
        public static final Keystroke COMMA = new Keystroke(0x36);
        public static final Keystroke PERIOD = new Keystroke(0x37);

        public Keystroke {
            Limits.inRange("a key's usage ID", usage, 0, 0xFF);
        }
    }

    /**
     * The keys that are pressed around a UID.
     *
     * @param start before it
     * @param between between its bytes
     * @param end after it
     */
    public record Delimiters(Keystroke start, Keystroke between, Keystroke end) {
        public Delimiters withStart(Keystroke key) {
            return new Delimiters(key, between, end);
        }

        public Delimiters withBetween(Keystroke key) {
            return new Delimiters(start, key, end);
        }

        public Delimiters withEnd(Keystroke key) {
            return new Delimiters(start, between, key);
        }
    }

    Keyboard(ReaderChannel channel) {
        this.channel = channel;
    }

    public Format format() throws ReaderException {
        Bytes value = read("the keyboard's format", FORMAT, 2);
        int bits = value.get(0);
        return new Format(
                known(
                        Codes.decode(Notation.values(), notation -> notation.code, bits & NOTATION_MASK),
                        "notation",
                        value),
                (bits & UPPER_CASE) != 0,
                (bits & LONG_UIDS) != 0,
                known(Codes.decode(Order.values(), order -> order.code, value.get(1)), "byte order", value));
    }

    public void setFormat(Format format) throws ReaderException {
        int bits = format.notation().code | (format.upperCase() ? UPPER_CASE : 0) | (format.longUids() ? LONG_UIDS : 0);
        change(
                "the keyboard's format",
                FORMAT,
                2,
                old -> Bytes.of((old.get(0) & RESERVED) | bits, format.order().code));
    }

    public Delimiters delimiters() throws ReaderException {
        Bytes keys = read("the keyboard's delimiters", DELIMITERS, 3);
        return new Delimiters(new Keystroke(keys.get(2)), new Keystroke(keys.get(0)), new Keystroke(keys.get(1)));
    }

    public void setDelimiters(Delimiters keys) throws ReaderException {
        Bytes value = Bytes.of(
                keys.between().usage(), keys.end().usage(), keys.start().usage());
        change("the keyboard's delimiters", DELIMITERS, 3, old -> value);
    }

    public Layout layout() throws ReaderException {
        Bytes value = read("the keyboard's layout", LAYOUT, 1);
        return known(Codes.decode(Layout.values(), layout -> layout.code, value.get(0)), "keyboard layout", value);
    }

    public void setLayout(Layout layout) throws ReaderException {
        change("the keyboard's layout", LAYOUT, 1, old -> Bytes.of(layout.code));
    }

    public HostInterface hostInterface() throws ReaderException {
        Bytes value = read("the host interface", HOST_INTERFACE, 1);
        return known(Codes.decode(HostInterface.values(), mode -> mode.code, value.get(0)), "host interface", value);
    }

    /** Makes the reader type as well, or stop typing. Keyboard-only has a call of its own, and is refused here. */
    public void setHostInterface(HostInterface mode) throws ReaderException {
        if (mode == HostInterface.KEYBOARD_ONLY) {
            throw new IllegalArgumentException(
                    "KEYBOARD_ONLY may lock this library out; use BOTH, or call becomeKeyboardOnly() if you mean it");
        }
        forceHostInterface(mode);
    }

    /** Makes the reader a keyboard and nothing else. The manual names no way back, and this library has none. */
    public void becomeKeyboardOnly() throws ReaderException {
        forceHostInterface(HostInterface.KEYBOARD_ONLY);
    }

    void forceHostInterface(HostInterface mode) throws ReaderException {
        change("the host interface", HOST_INTERFACE, 1, old -> Bytes.of(mode.code));
    }

    private Bytes read(String what, int function, int size) throws ReaderException {
        return channel.peripheral("Reading " + what, function, Bytes.EMPTY, size)
                .slice(0, size);
    }

    private void change(String what, int function, int size, UnaryOperator<Bytes> edit) throws ReaderException {
        channel.exclusively(() -> {
            Bytes old = read(what, function, size);
            Bytes wanted = edit.apply(old);
            if (!wanted.equals(old)) {
                channel.checkEcho(
                        "Setting " + what, wanted, channel.peripheral("Setting " + what, function, wanted, size));
            }
        });
    }

    private <T> T known(Optional<T> constant, String what, Bytes value) throws MalformedDataException {
        return constant.orElseThrow(() -> new MalformedDataException(channel + " gave an unknown " + what, value));
    }
}
