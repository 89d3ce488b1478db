package org.ccid4j.usb.libusb;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderBusyException;
import org.ccid4j.ReaderClosedException;
import org.ccid4j.ReaderException;
import org.ccid4j.ReaderGoneException;
import org.ccid4j.iso7816.CommandApdu;
import org.ccid4j.reader.Card;
import org.ccid4j.reader.Reader;
import org.ccid4j.reader.ReaderInfo;
import org.ccid4j.reader.Readers;
import org.ccid4j.sim.Fault;
import org.ccid4j.sim.SimulatedReader;
import org.ccid4j.usb.KernelRig;
import org.ccid4j.usb.UsbContract;
import org.ccid4j.usb.UsbDeviceInfo;
import org.ccid4j.usb.libusb.internal.LinuxHost;

/** In the lab's guest, with the echo card in QEMU's reader: what wedges or crashes other drivers. */
final class KernelEndurance {
    private static final Duration PATIENCE = Duration.ofSeconds(30);
    private static final String QEMU = "08E6:4433";
    private static final String ACR122U = "072F:2200";
    private static final Bytes ECHO = Bytes.hex("80D2000002CAFE");
    private static final CommandApdu ECHO_APDU = CommandApdu.tryParse(ECHO).orElseThrow();
    private static final Bytes ECHOED = Bytes.hex("CAFE9000");

    private static final int XFR_BLOCK = 0x6F;
    private static final int CROWD = 32;
    private static final int KILLED = 128 + 9;

    private KernelEndurance() {}

    /** The arguments are the numbers of closes, unplugs and kills. */
    public static void main(String[] args) throws Exception {
        int closes = Integer.parseInt(args[0]);
        int unplugs = Integer.parseInt(args[1]);
        int kills = Integer.parseInt(args[2]);
        try (KernelRig rig = new KernelRig(LibusbBus.open());
                Readers readers = Readers.of(rig.bus())) {
            KernelRig.report("listings", KernelEndurance::listings);
            KernelRig.report("reopen", () -> reopen(readers));
            KernelRig.report("close races", () -> closeRaces(readers, closes));
            KernelRig.report("second open", KernelEndurance::secondOpen);
            SimulatedReader reader = SimulatedReader.of("acr122u:classic1k");
            KernelRig.report("unplug races", () -> unplugRaces(rig, readers, reader, unplugs));
            KernelRig.report("wedged at open", () -> wedgedAtOpen(rig, readers, reader));
            KernelRig.report("killed waiting", () -> killWaitingOwners(readers, reader, kills));
            KernelRig.report("killed busy", () -> killBusyOwners(readers, kills));
            rig.simulator().unplug(reader);
            KernelRig.report("crowd", () -> crowd(rig, readers));
        }
    }

    /** The listing for other systems runs on Linux too, where sysfs can judge it. */
    private static Object listings() throws Exception {
        Listing throughLibusb = new LibusbListing();
        try {
            List<UsbDeviceInfo> truth = new SysfsListing(LinuxHost.local()).list();
            assertEquals(truth, throughLibusb.list());
            return truth.size() + " equal";
        } finally {
            throughLibusb.close();
        }
    }

    private static Object reopen(Readers readers) throws Exception {
        echoOnce(readers);
        long files = count("/proc/self/fd");
        long threads = count("/proc/self/task");
        int cycles = 0;
        for (; cycles < 100; cycles++) {
            echoOnce(readers);
        }
        // A thread that has been joined stays in /proc for a moment.
        UsbContract.await(() -> count("/proc/self/task") <= threads);
        return cycles + " cycles, " + Math.max(0, count("/proc/self/fd") - files) + " descriptors leaked";
    }

    private static Object closeRaces(Readers readers, int count) throws Exception {
        int races = 0;
        for (; races < count; races++) {
            Reader reader = readers.open(QEMU);
            Card card = reader.awaitCard(PATIENCE);
            assertInstanceOf(ReaderClosedException.class, race(() -> card.transmit(ECHO), races, reader::close));
        }
        echoOnce(readers);
        return races + " closed";
    }

    private static Object secondOpen() throws Exception {
        try (Readers first = Readers.usb();
                Readers second = Readers.usb()) {
            first.open(QEMU);
            return assertThrows(ReaderBusyException.class, () -> second.open(QEMU))
                    .getMessage()
                    .replaceAll(".*: ", "");
        }
    }

    private static Object unplugRaces(KernelRig rig, Readers readers, SimulatedReader device, int count)
            throws Exception {
        int races = 0;
        for (; races < count; races++) {
            plug(rig, readers, device);
            try (Reader reader = readers.open(ACR122U)) {
                Card card = reader.awaitCard(PATIENCE);
                assertEquals(device.card().orElseThrow().uid(), card.uid());
                Throwable end = race(
                        () -> card.transmit(Bytes.hex("FFCA000000")),
                        races,
                        () -> rig.simulator().unplug(device));
                assertInstanceOf(ReaderGoneException.class, end);
            }
            UsbContract.await(() -> readers.list(ACR122U).isEmpty());
        }
        return races + " gone";
    }

    private static Object wedgedAtOpen(KernelRig rig, Readers readers, SimulatedReader device) throws Exception {
        plug(rig, readers, device);
        readers.open(ACR122U).close();
        device.inject(Fault.wedge().at(1));
        readers.setTimeout(Duration.ofSeconds(1));
        try (Reader reader = readers.open(ACR122U)) {
            reader.setTimeout(PATIENCE);
            assertEquals(
                    device.card().orElseThrow().uid(),
                    reader.awaitCard(PATIENCE).uid());
        }
        readers.setTimeout(PATIENCE);
        return "read after " + device.faultCount() + " fault";
    }

    /** The answer to a dead owner's command comes when the next owner has the reader, or never. */
    private static Object killWaitingOwners(Readers readers, SimulatedReader device, int count) throws Exception {
        int kills = 0;
        for (; kills < count; kills++) {
            long faults = device.faultCount();
            Fault hold = kills % 2 == 0 ? Fault.delay(Duration.ofSeconds(1)) : Fault.lostReply();
            device.inject(hold.onlyFor(XFR_BLOCK));
            Process owner = new ProcessBuilder("ccid", "--reader", ACR122U, "apdu", "FF00480000").start();
            try {
                while (device.faultCount() == faults) {
                    assertFalse(owner.waitFor(20, TimeUnit.MILLISECONDS), "the owner ended by itself");
                }
            } finally {
                owner.destroyForcibly().waitFor();
            }
            assertEquals(KILLED, owner.exitValue());
            device.clearFaults();
            try (Reader reader = readers.open(ACR122U)) {
                assertEquals(
                        device.card().orElseThrow().uid(),
                        reader.awaitCard(PATIENCE).uid());
            }
        }
        return kills + " read afterwards";
    }

    /** These die at any point of an exchange, with a reader that we did not write. */
    private static Object killBusyOwners(Readers readers, int count) throws Exception {
        int kills = 0;
        for (; kills < count; kills++) {
            Process owner = new ProcessBuilder("run_java", BusyOwner.class.getName()).start();
            try {
                assertEquals("busy", owner.inputReader().readLine());
            } finally {
                owner.destroyForcibly().waitFor();
            }
            assertEquals(KILLED, owner.exitValue());
            echoOnce(readers);
        }
        return kills + " echoed afterwards";
    }

    /** One reader never answers, while all the others are opened and used side by side. */
    private static Object crowd(KernelRig rig, Readers readers) throws Exception {
        UsbContract.await(() -> readers.list(ACR122U).isEmpty());
        for (int port = 1; port <= CROWD; port++) {
            rig.simulator().plug(SimulatedReader.of("acr122u:iso14443a"));
            rig.attach("1-" + port);
            int attached = port;
            UsbContract.await(() -> readers.list(ACR122U).size() == attached);
        }
        List<ReaderInfo> all = readers.list(ACR122U);
        List<SimulatedReader> devices = rig.simulator().readers();
        ExecutorService threads = Executors.newCachedThreadPool();
        try (Reader silent = all.get(0).open()) {
            Card stuck = silent.awaitCard(PATIENCE);
            devices.forEach(device -> device.inject(Fault.lostReply().onlyFor(XFR_BLOCK)));
            Future<?> stalled = threads.submit(() -> stuck.transmit(ECHO_APDU, Duration.ofDays(1)));
            UsbContract.await(() -> devices.stream().anyMatch(device -> device.faultCount() > 0));
            devices.forEach(SimulatedReader::clearFaults);

            CyclicBarrier allOpen = new CyclicBarrier(CROWD - 1);
            List<Future<Bytes>> answers = new ArrayList<>();
            for (ReaderInfo other : all.subList(1, CROWD)) {
                answers.add(threads.submit(() -> {
                    try (Reader reader = other.open()) {
                        Card card = reader.awaitCard(PATIENCE);
                        allOpen.await();
                        return card.transmit(ECHO);
                    }
                }));
            }
            for (Future<Bytes> answer : answers) {
                assertEquals(ECHOED, answer.get(5, TimeUnit.MINUTES));
            }
            assertFalse(stalled.isDone());
            return answers.size() + " answered beside a stalled one";
        } finally {
            threads.shutdownNow();
        }
    }

    private static void plug(KernelRig rig, Readers readers, SimulatedReader device) throws Exception {
        rig.simulator().plug(device);
        rig.attach();
        UsbContract.await(() -> !readers.list(ACR122U).isEmpty());
    }

    private static void echoOnce(Readers readers) throws ReaderException {
        try (Reader reader = readers.open(QEMU)) {
            assertEquals(ECHOED, reader.awaitCard(PATIENCE).transmit(ECHO));
        }
    }

    /** Repeats {@code command} on another thread, runs {@code ending} after some of them, and gives what ended the loop. */
    private static Throwable race(Callable<?> command, int headStart, Runnable ending) throws Exception {
        CountDownLatch started = new CountDownLatch(1 + headStart);
        FutureTask<?> loop = new FutureTask<>(() -> {
            while (true) {
                command.call();
                started.countDown();
            }
        });
        new Thread(loop).start();
        assertTrue(started.await(PATIENCE.toSeconds(), TimeUnit.SECONDS));
        ending.run();
        return assertThrows(ExecutionException.class, () -> loop.get(PATIENCE.toSeconds(), TimeUnit.SECONDS))
                .getCause();
    }

    private static long count(String folder) {
        return LinuxHost.namesIn(Path.of(folder)).size();
    }

    /** Sends APDUs until it is killed. Their echo is long, so that half of one can stay behind in the reader. */
    static final class BusyOwner {
        private BusyOwner() {}

        public static void main(String[] args) throws ReaderException {
            Card card = Readers.usb().open(QEMU).awaitCard(PATIENCE);
            Bytes command = Bytes.hex("80010000C8").concat(Bytes.of(new byte[0xC8]));
            for (long sent = 0; ; sent++) {
                card.transmit(command);
                if (sent == 10) {
                    System.out.println("busy");
                }
            }
        }
    }
}
