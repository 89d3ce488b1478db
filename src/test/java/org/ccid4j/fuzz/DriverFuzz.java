package org.ccid4j.fuzz;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;
import org.ccid4j.ccid.CcidCommand;
import org.ccid4j.ccid.Voltage;
import org.ccid4j.iso7816.CommandApdu;
import org.ccid4j.iso7816.Protocol;
import org.ccid4j.reader.Reader;
import org.ccid4j.reader.Slot;

/** A device's bulk and interrupt traffic at every exchange level, with stalls and silences, through recovery. */
public final class DriverFuzz extends ReaderTarget {
    public DriverFuzz() {
        super(List.of(
                "tpdu:t0",
                "tpdu:t1",
                "short-apdu:t1",
                "extended-apdu:t1",
                "acr122u:iso14443a",
                "acr122u-v1",
                "acr1222l:iso14443a",
                "acr1552u:iso14443a"));
    }

    @Override
    public List<Input> seeds() throws ReaderException {
        List<Input> seeds = new ArrayList<>(super.seeds());
        // A time extension, a notification, a stall, and a reply that comes in two pieces.
        seeds.add(Input.ofHex(
                2, 0, "00 81 010000", "00 81 800100", "02 5003", "04", "01", "01 8100000000", "01 0002010000"));
        return seeds;
    }

    @Override
    List<Call> calls(Reader reader) {
        Slot slot = reader.slot();
        return List.of(
                () -> retrying(slot::isCardPresent),
                () -> retrying(() -> slot.connect().transmit(CommandApdu.hex("00A4040002 3F00 00"))),
                () -> retrying(() ->
                        slot.connect().transmit(CommandApdu.of(0x80, 0xD2, 0, 0).withData(Bytes.of(new byte[600])))),
                () -> retrying(() -> slot.connect().reset().uid()),
                () -> retrying(() -> slot.escape(Bytes.hex("FF00480000"))),
                () -> slot.powerOn(Voltage.V3, Set.of(Protocol.T1)).powerOff(),
                () -> slot.send(CcidCommand.getParameters()).parameters(),
                () -> reader.slots().get(reader.slots().size() - 1).connect());
    }

    /** The second try is what makes the driver recover. */
    private static void retrying(Call call) throws ReaderException {
        try {
            call.run();
        } catch (ReaderException e) {
            Target.refused(e);
            call.run();
        }
    }
}
