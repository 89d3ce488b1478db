package org.ccid4j.qa;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;
import org.ccid4j.ccid.CcidCommand;
import org.ccid4j.ccid.ClassDescriptor;
import org.ccid4j.ccid.CommandType;
import org.ccid4j.ccid.Feature;
import org.ccid4j.ccid.Voltage;
import org.ccid4j.iso7816.Atr;
import org.ccid4j.reader.SlotInfo;
import org.ccid4j.usb.ControlRequest;
import org.ccid4j.usb.UsbStallException;
import org.jspecify.annotations.Nullable;

/** What one check uses to talk to one slot. It keeps the frames that the result will show. */
final class Probe {
    static final String ACR122U = "ACR122U";
    static final String ACR1222L = "ACR1222L";
    static final String ACR1552U = "ACR1552U";
    static final Bytes DUMMY_ATR = Bytes.of(0x3B, 0x00);

    private static final int FRAMES_SHOWN = 8;

    private final InterfaceRun run;
    private final SlotInfo slot;
    private final List<Frame> frames = new ArrayList<>();
    private final List<Exchange> unanswered = new ArrayList<>();
    private final long notificationMark;
    private @Nullable Wire usedWire;
    private @Nullable Boolean hadCard;
    private boolean mayHavePowered;

    Probe(InterfaceRun run, SlotInfo slot) {
        this.run = run;
        this.slot = slot;
        this.notificationMark = run.notificationCount();
    }

    InterfaceRun run() {
        return run;
    }

    SlotInfo slot() {
        return slot;
    }

    ClassDescriptor descriptor() {
        return slot.descriptor();
    }

    Patience patience() {
        return run.patience();
    }

    boolean isModel(String model) {
        return run.reader().model().orElse("").equals(model);
    }

    /** A token with its card built in follows ICCD, which drops much of CCID. */
    boolean isToken() {
        return descriptor().has(Feature.ICCD) || slot.usbInterface().protocol() != 0;
    }

    Wire wire() throws Finding, ReaderException {
        usedWire = run.liveWire();
        return usedWire;
    }

    /** The frame for {@code command} to this slot, with the next sequence number. */
    Bytes number(CcidCommand command) throws Finding, ReaderException {
        return wire().number(command, slot.slotInInterface());
    }

    RawReply send(CcidCommand command) throws Finding, ReaderException {
        return send(number(command));
    }

    /** The final reply. The check fails if there is none. */
    RawReply send(Bytes frame) throws Finding, ReaderException {
        RawReply reply = attempt(frame).reply();
        Finding.skipIf(reply.failedWith(RawReply.AUTOMATIC_SEQUENCE), "the reader is busy with an automatic sequence");
        return reply;
    }

    /** Sends a frame that may go unanswered. */
    Exchange attempt(Bytes frame) throws Finding, ReaderException {
        boolean byItself = frame.get(0) == CommandType.GET_SLOT_STATUS.code();
        return attempt(frame, byItself ? patience().answer() : patience().card(), false);
    }

    Exchange attempt(Bytes frame, Duration wait, boolean byPacket) throws Finding, ReaderException {
        mayHavePowered |= frame.get(0) == CommandType.ICC_POWER_ON.code();
        Exchange exchange = wire().exchange(frame, wait, byPacket);
        frames.addAll(exchange.frames);
        if (!exchange.isAnswered()) {
            unanswered.add(exchange);
        }
        return exchange;
    }

    /** The data of a control transfer; empty if the reader stalls it. */
    Optional<Bytes> control(ControlRequest request, int length) throws Finding, ReaderException {
        ByteBuffer setup = ByteBuffer.allocate(8).order(ByteOrder.LITTLE_ENDIAN);
        setup.put((byte) request.requestType()).put((byte) request.request());
        setup.putShort((short) request.value())
                .putShort((short) request.index())
                .putShort((short) length);
        show(Frame.Kind.REQUEST, Bytes.of(setup.array()));
        try {
            Bytes data = wire().control(request, length);
            if (request.isIn()) {
                show(Frame.Kind.REPLY, data);
            }
            return Optional.of(data);
        } catch (UsbStallException refused) {
            return Optional.empty();
        }
    }

    RawReply status() throws Finding, ReaderException {
        RawReply reply = send(CcidCommand.getSlotStatus());
        Finding.skipIf(reply.failedWith(RawReply.NOT_SUPPORTED), "the reader does not support GetSlotStatus");
        return reply;
    }

    boolean hasCard() throws Finding, ReaderException {
        if (isToken()) {
            return true;
        }
        boolean present = status().cardState() != RawReply.ABSENT;
        hadCard = hadCard == null ? Boolean.valueOf(present) : hadCard;
        return present;
    }

    void needCard() throws Finding, ReaderException {
        Finding.skipIf(!hasCard(), "needs a card");
    }

    void needEmptySlot() throws Finding, ReaderException {
        Finding.skipIf(hasCard(), "needs an empty slot");
    }

    /** The values of bPowerSelect to try, lowest voltage first as ISO 7816-3 asks. */
    List<Voltage> voltages() {
        List<Voltage> voltages = new ArrayList<>(descriptor().voltages());
        Collections.reverse(voltages);
        boolean automatic =
                descriptor().has(Feature.AUTO_VOLTAGE) || descriptor().has(Feature.AUTO_ACTIVATION);
        return automatic || voltages.isEmpty() ? List.of(Voltage.AUTOMATIC) : voltages;
    }

    /** The voltage at which the card answered or, failing that, the last one tried, and the reply to it. */
    record PowerUp(Voltage voltage, RawReply reply) {}

    /** Skips the check if there is no card, or the card is to blame. */
    PowerUp tryPowerOn() throws Finding, ReaderException {
        needCard();
        Iterator<Voltage> voltages = voltages().iterator();
        RawReply cardFault = null;
        while (true) {
            Voltage voltage = voltages.next();
            RawReply reply = send(CcidCommand.powerOn(voltage));
            cardFault = reply.blamesCard() ? reply : cardFault;
            if (reply.failed() && voltages.hasNext()) {
                send(CcidCommand.powerOff());
            } else if (reply.failed() && cardFault != null) {
                throw Finding.skip("the card cannot be powered: IccPowerOn " + cardFault.outcome());
            } else {
                Finding.skipIf(isModel(ACR122U) && reply.data().equals(DUMMY_ATR), "needs a card");
                return new PowerUp(voltage, reply);
            }
        }
    }

    /** Powers the card, for a check that is about something else. */
    Atr powerOn() throws Finding, ReaderException {
        RawReply reply = tryPowerOn().reply();
        Finding.skipIf(reply.failed() || reply.data().isEmpty(), "the card cannot be powered");
        return Atr.lenient(reply.data());
    }

    void show(Frame.Kind kind, Bytes bytes) {
        frames.add(new Frame(kind, bytes));
    }

    /** Has the result show these frames and no earlier ones. */
    void showOnly(List<Frame> evidence) {
        frames.clear();
        frames.addAll(evidence);
    }

    List<Frame> frames() {
        return List.copyOf(frames.subList(Math.max(0, frames.size() - FRAMES_SHOWN), frames.size()));
    }

    /** Keeps from the frame checks the missing replies that this check has allowed. */
    void excuseSilence() {
        if (usedWire != null) {
            usedWire.log().removeAll(unanswered);
        }
    }

    /** Leaves the missing replies so far for {@code frame.answered} to report, whatever this check's verdict. */
    void keepSilence() {
        unanswered.clear();
    }

    boolean mayHavePowered() {
        return mayHavePowered;
    }

    long notificationMark() {
        return notificationMark;
    }

    boolean presenceHasChanged() throws ReaderException {
        try {
            return hadCard != null && !hadCard.equals(hasCard());
        } catch (Finding unknown) {
            return false;
        }
    }
}
