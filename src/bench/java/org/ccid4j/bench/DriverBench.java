package org.ccid4j.bench;

import java.time.Duration;
import java.util.concurrent.TimeUnit;
import javax.smartcardio.CardChannel;
import javax.smartcardio.CardException;
import javax.smartcardio.CommandAPDU;
import javax.smartcardio.ResponseAPDU;
import javax.smartcardio.TerminalFactory;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;
import org.ccid4j.iso7816.CommandApdu;
import org.ccid4j.iso7816.ResponseApdu;
import org.ccid4j.reader.Card;
import org.ccid4j.reader.Readers;
import org.ccid4j.sim.Simulator;
import org.ccid4j.smartcardio.CcidProvider;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;

/** The driver's own time and allocation for a 7-byte APDU, from the public call down to the USB seam. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@Fork(1)
@Warmup(iterations = 3, time = 1)
@Measurement(iterations = 5, time = 1)
public class DriverBench {
    private static final Bytes APDU = Bytes.hex("80010000020001");

    @Param({"short-apdu:t1", "tpdu:t0"})
    public String reader;

    private final CommandApdu command = CommandApdu.tryParse(APDU).orElseThrow();
    private final CommandAPDU providerCommand = new CommandAPDU(APDU.toArray());
    private Readers forApi;
    private Readers forProvider;
    private Card card;
    private CardChannel channel;

    @Setup
    public void open() throws Exception {
        forApi = Readers.of(new InstantBus(Simulator.of(reader)));
        card = forApi.open().awaitCard(Duration.ofSeconds(5));
        forProvider = Readers.of(new InstantBus(Simulator.of(reader)));
        channel = TerminalFactory.getInstance("PC/SC", null, new CcidProvider(forProvider))
                .terminals()
                .list()
                .get(0)
                .connect("*")
                .getBasicChannel();
    }

    @TearDown
    public void close() {
        forApi.close();
        forProvider.close();
    }

    @Benchmark
    public ResponseApdu api() throws ReaderException {
        return card.transmit(command);
    }

    @Benchmark
    public ResponseAPDU provider() throws CardException {
        return channel.transmit(providerCommand);
    }
}
