package org.ccid4j.fuzz;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;
import org.ccid4j.ReaderTimeoutException;
import org.ccid4j.ccid.CcidReply;
import org.ccid4j.sim.Simulator;
import org.ccid4j.usb.UsbConnection;
import org.ccid4j.usb.UsbDevice;
import org.ccid4j.usb.UsbEndpoint;
import org.ccid4j.usb.UsbInterface;

/** What a host sends to the simulated readers, their cards and their tags. Each reply must be a sound message. */
public final class SimulatorFuzz implements Target {
    private static final int HEADER_SIZE = 10;
    private static final int IN = 0x80;
    private static final List<String> SPECS = Stream.of(new DriverFuzz(), new AcsFuzz(), new TagFuzz())
            .flatMap(target -> target.specs.stream())
            .distinct()
            .toList();

    @Override
    public List<Input> seeds() throws ReaderException {
        return Conversation.all().stream()
                .map(each -> Input.of(
                        SPECS.indexOf(each.spec),
                        0,
                        IntStream.range(0, each.frames.size() / 2)
                                .mapToObj(i -> each.frames.get(2 * i))
                                .toList()))
                .distinct()
                .toList();
    }

    /** The parts are CCID commands, whose lengths are put right. An odd variant sends them to the last interface. */
    @Override
    public boolean run(Input input) throws ReaderException {
        UsbDevice device = Simulator.of(input.choose(SPECS)).devices().get(0);
        List<UsbInterface> interfaces = UsbInterface.listOf(device.info());
        UsbInterface used = interfaces.get(input.variant() % 2 == 0 ? 0 : interfaces.size() - 1);
        UsbEndpoint out = used.endpoints().stream()
                .filter(each -> !each.isIn())
                .findFirst()
                .orElseThrow();
        UsbEndpoint in = new UsbEndpoint(out.address() | IN, out.type(), out.packetSize());
        byte[] buffer = new byte[1024];
        try (UsbConnection connection = device.open()) {
            connection.claim(used.number());
            for (Bytes part : input.parts()) {
                if (part.length() < HEADER_SIZE) {
                    continue;
                }
                connection.write(out, Conversation.withRightLength(part).toArray(), Duration.ZERO);
                int count = connection.read(in, buffer, Duration.ZERO);
                count = count == 0 ? connection.read(in, buffer, Duration.ZERO) : count;
                CcidReply reply = CcidReply.decode(Bytes.copyOfRange(buffer, 0, count));
                assertEquals(List.of(part.get(5), part.get(6)), List.of(reply.slot(), reply.sequence()));
            }
        } catch (ReaderTimeoutException stillBusy) {
            // A reader holds its reply back while it beeps or blinks.
            return false;
        }
        return true;
    }
}
