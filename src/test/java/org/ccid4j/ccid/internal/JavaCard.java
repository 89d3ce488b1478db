package org.ccid4j.ccid.internal;

import com.licel.jcardsim.base.Simulator;
import com.licel.jcardsim.samples.Sha1Applet;
import com.licel.jcardsim.utils.AIDUtil;
import org.ccid4j.Bytes;
import org.ccid4j.iso7816.CommandApdu;
import org.ccid4j.sim.SimulatedContactCard;

/** A card that we did not write: jCardSim, with its ATR and its sample applet for extended APDUs. */
final class JavaCard {
    private static final String AID = "F0000000010001";

    static final CommandApdu SELECT = CommandApdu.of(0x00, 0xA4, 0x04, 0x00).withData(Bytes.hex(AID));

    private JavaCard() {}

    static SimulatedContactCard withSha1Applet() {
        Simulator runtime = new Simulator();
        runtime.installApplet(AIDUtil.create(AID), Sha1Applet.class);
        runtime.changeProtocol("T=1");
        return SimulatedContactCard.of(
                Bytes.of(runtime.getATR()), apdu -> Bytes.of(runtime.transmitCommand(apdu.toArray())));
    }

    static CommandApdu digest(Bytes data) {
        return CommandApdu.of(0x80, 0x00, 0, 0).withData(data).withNe(20);
    }

    static CommandApdu echo(Bytes data) {
        return CommandApdu.of(0x80, 0x02, 0, 0).withData(data).withNe(data.length());
    }
}
