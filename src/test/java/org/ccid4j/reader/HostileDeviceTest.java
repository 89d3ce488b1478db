package org.ccid4j.reader;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotNull;

import java.time.Duration;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;
import org.ccid4j.sim.Fault;
import org.ccid4j.sim.Simulator;
import org.ccid4j.usb.UsbBus;
import org.ccid4j.usb.UsbDeviceInfo;

/** Whatever a device sends, a call ends with a result or a ReaderException. */
class HostileDeviceTest {
    private static final UsbDeviceInfo SOUND =
            Simulator.of("acr1552u").devices().get(0).info();

    @Property(seed = "1")
    void bentDescriptors_areListedOrLeftOut(@ForAll long seed) throws ReaderException {
        Random random = new Random(seed);
        Bytes bent = bend(SOUND.descriptors(), UsbDeviceInfo.DEVICE_DESCRIPTOR_SIZE, random);
        UsbDeviceInfo info = new UsbDeviceInfo("1-1", 2, bent, SOUND.strings());
        UsbBus bus = new ScriptedReader(info, "");
        for (ReaderInfo reader : Readers.of(bus).list()) {
            assertFalse(reader.slots().isEmpty());
            reader.slots().forEach(slot -> assertNotNull(slot.obstacle()));
        }
    }

    @Property(seed = "2", tries = 40)
    void bentReplies_giveAnAnswerOrATypedError(@ForAll long seed) throws ReaderException {
        Random random = new Random(seed);
        try (Bench bench = new Bench(random.nextBoolean() ? "acr122u" : "acr1552u")) {
            bench.device.tap(bench.echoCard());
            bench.reader.setTimeout(Duration.ofMillis(10));
            bench.device.inject(
                    Fault.rewrite((command, reply) -> bend(reply, 1, random)).withProbability(0.5, seed));
            for (int i = 0; i < 4; i++) {
                try {
                    assertNotNull(bench.reader.slot().connect().transmit(Bench.echo(new int[1 + random.nextInt(700)])));
                } catch (ReaderException typed) {
                    assertFalse(typed.getMessage().isBlank());
                }
            }
            bench.bus.unplug(bench.device);
        }
    }

    @Property(seed = "3")
    void randomInterrupts_leaveTheReaderUsable(
            @ForAll @Size(max = 8) byte[] packet, @ForAll @IntRange(min = 0x4F, max = 0x52) int type)
            throws ReaderException {
        ScriptedReader device = ScriptedReader.acr122u("> 6B 01000000 00 ss 000000 01\n< 83 01000000 00 ss 028100 77");
        Slot slot = Readers.of(device).open().slot();
        device.interrupt(Bytes.of(type).concat(Bytes.of(packet)).toString());
        assertEquals(Bytes.of(0x77), slot.escape(Bytes.of(1)));
    }

    private static Bytes bend(Bytes sound, int shortest, Random random) {
        byte[] bytes = sound.toArray();
        for (int changes = random.nextInt(4); changes > 0; changes--) {
            bytes[random.nextInt(bytes.length)] =
                    (byte) (random.nextBoolean() ? random.nextInt() : random.nextInt(3) - 1);
        }
        return Bytes.of(bytes).slice(0, random.nextInt(3) > 0 ? bytes.length : random.nextInt(shortest, bytes.length));
    }
}
