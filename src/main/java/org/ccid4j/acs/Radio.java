package org.ccid4j.acs;

import java.time.Duration;
import java.util.List;
import java.util.Set;
import org.ccid4j.Bytes;
import org.ccid4j.MalformedDataException;
import org.ccid4j.NotSupportedException;
import org.ccid4j.ReaderException;
import org.ccid4j.ReaderGoneException;
import org.ccid4j.ReaderTimeoutException;
import org.ccid4j.ccid.CommandFailedException;
import org.ccid4j.internal.Text;
import org.ccid4j.iso7816.StatusWordException;
import org.ccid4j.reader.Slot;
import org.slf4j.LoggerFactory;

/** The ACR1552U's field, its search for cards, and its speed and power (the manual's sections 6.1.1 to 6.1.11). */
public final class Radio {
    // P1 in the high byte, P2 in the low one.
    private static final int POLLING_OPTION = 0x0023;
    private static final int AUTO_PPS = 0x0024;
    private static final int RF_CONTROL = 0x0025;
    private static final int PICC_TYPE = 0x0035;
    private static final int RF_POWER = 0x0050;
    private static final int SET_RF_POWER = 0x0150;
    private static final int POLLING_TYPE = 0x0120;

    private static final int POLLS = 0x01;
    private static final int INTERVAL_SHIFT = 4;
    private static final int INTERVAL_MASK = 0x30;
    static final List<Duration> INTERVALS =
            List.of(Duration.ofMillis(250), Duration.ofMillis(500), Duration.ofMillis(1000), Duration.ofMillis(2500));

    /** For commands that some firmware never answers. */
    private static final Duration SILENCE_LIMIT = Duration.ofSeconds(3);

    /** The users of aeroevan/acr1552u found that this firmware does not answer Get Auto PPS. */
    private static final List<Integer> WITHOUT_AUTO_PPS = List.of(5, 0, 1);

    /** The byte that is sent first is the high one. */
    static final BitLayout<Technology> TECHNOLOGIES = new BitLayout<>(Technology.class, "polling")
            .with(Technology.TYPE_A, 0x0100)
            .with(Technology.TYPE_B, 0x0200)
            .with(Technology.FELICA, 0x0400)
            .with(Technology.TOPAZ, 0x1000)
            .with(Technology.INNOVATRON, 0x2000)
            .with(Technology.SRI, 0x4000)
            .with(Technology.PICOPASS_B, 0x01)
            .with(Technology.PICOPASS_15693, 0x02)
            .with(Technology.ISO15693, 0x04)
            .with(Technology.CTS, 0x08);

    private static final BitLayout<PollingOption> OPTIONS = new BitLayout<>(PollingOption.class, "polling option")
            .with(PollingOption.FIELD_OFF_BETWEEN_POLLS, 0x02)
            .with(PollingOption.DETAILED_MIFARE_NAMES, 0x08)
            .with(PollingOption.PART_4_FIRST, 0x80);

    private final Acr1552u reader;
    private final ReaderChannel channel;
    private final ReaderChannel impatient;

    /** What the antenna does. */
    public enum Field {
        OFF(0x00),
        /** On, and searching for cards: the state after a restart. */
        POLLING(0x01),
        /** On, with the search paused. */
        NO_POLLING(0x02);

        private final int code;

        Field(int code) {
            this.code = code;
        }
    }

    /** The state of the field and of the card in it. */
    public enum Status {
        FIELD_OFF,
        NO_CARD,
        CARD_READY,
        CARD_SELECTED,
        ERROR
    }

    /** The kind of card that the reader has found. */
    public enum CardType {
        NONE,
        TOPAZ,
        MIFARE,
        FELICA,
        TYPE_A_PART_4,
        TYPE_B_PART_4,
        INNOVATRON,
        SRIX,
        PICOPASS,
        /** Any other, such as ISO 15693. */
        OTHER
    }

    /** How the reader searches, and how it names what it finds. */
    public enum PollingOption {
        /** Saves power. Without it the polling interval counts only while USB is suspended. */
        FIELD_OFF_BETWEEN_POLLS,
        /** The ATR of a storage card tells more kinds of MIFARE apart. */
        DETAILED_MIFARE_NAMES,
        /** A SmartMX or JCOP card that also emulates a MIFARE shows as an ISO 14443-4 card. */
        PART_4_FIRST
    }

    /** The strength of the field. The hardware may not reach it. */
    public enum Power {
        AUTOMATIC(0),
        PERCENT_20(1),
        PERCENT_40(2),
        PERCENT_60(3),
        PERCENT_80(4),
        PERCENT_100(5);

        private final int code;

        Power(int code) {
            this.code = code;
        }
    }

    Radio(Acr1552u reader) {
        this.reader = reader;
        this.channel = reader.channel;
        Slot slot = reader.slot();
        this.impatient = new ReaderChannel(
                slot,
                (command, usual) -> slot.reader()
                        .exclusively(() ->
                                slot.escape(command, usual.compareTo(SILENCE_LIMIT) < 0 ? usual : SILENCE_LIMIT)));
    }

    /** Switches the field or pauses the search, until the reader restarts. Switching it off ends the current tap. */
    public void setField(Field field) throws ReaderException {
        channel.writeEchoed("Switching the field", RF_CONTROL, field.code, 0xFF);
    }

    public Status status() throws ReaderException {
        return switch (channel.readByte("Reading the field's status", RF_CONTROL)) {
            case 0x00 -> Status.FIELD_OFF;
            case 0x01 -> Status.NO_CARD;
            case 0x02 -> Status.CARD_READY;
            case 0x03 -> Status.CARD_SELECTED;
            default -> Status.ERROR;
        };
    }

    public CardType cardType() throws ReaderException {
        return switch (channel.peripheral("Reading the card's type", PICC_TYPE, Bytes.EMPTY, 2)
                .get(0)) {
            case 0xCC -> CardType.NONE;
            case 0x04 -> CardType.TOPAZ;
            case 0x10 -> CardType.MIFARE;
            case 0x11 -> CardType.FELICA;
            case 0x20 -> CardType.TYPE_A_PART_4;
            case 0x23 -> CardType.TYPE_B_PART_4;
            case 0x25 -> CardType.INNOVATRON;
            case 0x28 -> CardType.SRIX;
            case 0x30 -> CardType.PICOPASS;
            default -> CardType.OTHER;
        };
    }

    public Set<PollingOption> pollingOptions() throws ReaderException {
        return OPTIONS.decode(optionByte());
    }

    /** Switches one option. The reader saves it. */
    public void setPollingOption(PollingOption option, boolean on) throws ReaderException {
        int bit = OPTIONS.encode(Set.of(option), reader);
        channel.changeBits("Setting a polling option", POLLING_OPTION, bit, on ? bit : 0);
    }

    /** The highest speed that the reader offers an ISO 14443-4 card (auto PPS). */
    public BitRate maxBitRate() throws ReaderException {
        return bitRate(0);
    }

    /** The speed that it has agreed on with the card. */
    public BitRate currentBitRate() throws ReaderException {
        return bitRate(1);
    }

    /** Sets the highest speed. One that is too high can make a card unreachable. */
    public void setMaxBitRate(BitRate rate) throws ReaderException {
        channel.exclusively(() -> {
            if (lacksAutoPps() || maxBitRate() != rate) {
                impatient.writeEchoed("Setting the highest bit rate", AUTO_PPS, rate.code(), 0xFF);
            }
        });
    }

    /** Needs {@link Capability#RF_POWER}. */
    public Power power() throws ReaderException {
        reader.require(Capability.RF_POWER);
        return power(channel);
    }

    /**
     * Sets the power, unless the reader has it already. The reader may restart for this: then open it again, and ask
     * {@link #power()}. Needs {@link Capability#RF_POWER}.
     *
     * @return true if the power was read back as set, false if the reader left the bus first
     */
    public boolean setPower(Power power) throws ReaderException {
        return reader.reader().exclusively(() -> {
            if (power() == power) {
                return true;
            }
            try {
                // The manual prints two codes. Only the first is reported to have an effect.
                if (tryPower(SET_RF_POWER, power) || tryPower(RF_POWER, power)) {
                    return true;
                }
            } catch (ReaderGoneException restarted) {
                return false;
            }
            throw new ReaderException(reader + " kept its RF power after both forms of the command to set it");
        });
    }

    Set<Technology> polledTechnologies() throws ReaderException {
        return TECHNOLOGIES.decode(pollingTypes("Reading the polling types", Bytes.EMPTY));
    }

    void setPolledTechnologies(Set<Technology> technologies) throws ReaderException {
        int bits = TECHNOLOGIES.encode(technologies, reader);
        int mask = TECHNOLOGIES.mask();
        String action = "Setting the polling types";
        channel.exclusively(() -> {
            int old = pollingTypes(action, Bytes.EMPTY);
            int wanted = (old & ~mask) | bits;
            if (wanted != old) {
                channel.checkEcho(action, bits, pollingTypes(action, Bytes.of(wanted >> 8, wanted & 0xFF)) & mask);
            }
        });
    }

    boolean isPolling() throws ReaderException {
        return (optionByte() & POLLS) != 0;
    }

    void setPolling(boolean on) throws ReaderException {
        channel.changeBits("Switching polling", POLLING_OPTION, POLLS, on ? POLLS : 0);
    }

    Duration pollingInterval() throws ReaderException {
        return INTERVALS.get((optionByte() & INTERVAL_MASK) >> INTERVAL_SHIFT);
    }

    void setPollingInterval(Duration interval) throws ReaderException {
        if (!INTERVALS.contains(interval)) {
            throw new IllegalArgumentException(
                    "the polling interval must be 0.25 s, 0.5 s, 1 s or 2.5 s, not " + Text.seconds(interval));
        }
        int bits = INTERVALS.indexOf(interval) << INTERVAL_SHIFT;
        channel.changeBits("Setting the polling interval", POLLING_OPTION, INTERVAL_MASK, bits);
    }

    private int optionByte() throws ReaderException {
        return channel.readByte("Reading the polling option", POLLING_OPTION);
    }

    private int pollingTypes(String action, Bytes data) throws ReaderException {
        Bytes types = channel.peripheral(action, POLLING_TYPE, data, 2);
        return types.get(0) << 8 | types.get(1);
    }

    private boolean lacksAutoPps() throws ReaderException {
        return reader.firmwareIfTold().numbers().equals(WITHOUT_AUTO_PPS);
    }

    private BitRate bitRate(int index) throws ReaderException {
        if (lacksAutoPps()) {
            throw new NotSupportedException(
                    reader + " has firmware 5.00.01, which does not tell its bit rates; 1.x and 2.x do");
        }
        Bytes rates = impatient.peripheral("Reading the bit rates", AUTO_PPS, Bytes.EMPTY, 2);
        return Codes.decode(BitRate.values(), BitRate::code, rates.get(index))
                .orElseThrow(() -> new MalformedDataException(reader + " gave an unknown bit rate", rates));
    }

    private Power power(ReaderChannel through) throws ReaderException {
        Bytes level = through.peripheral("Reading the RF power", RF_POWER, Bytes.EMPTY, 1);
        return Codes.decode(Power.values(), power -> power.code, level.get(0))
                .orElseThrow(() -> new MalformedDataException(reader + " gave an unknown RF power", level));
    }

    private boolean tryPower(int function, Power power) throws ReaderException {
        try {
            impatient.writeByte("Setting the RF power", function, power.code);
        } catch (StatusWordException | CommandFailedException | ReaderTimeoutException e) {
            // Refused or unanswered: reading it back settles what happened.
            LoggerFactory.getLogger(Radio.class).debug("Setting the RF power was not confirmed", e);
        }
        return power(impatient) == power;
    }
}
