package org.ccid4j.smartcardio;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.PrintStream;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.function.Consumer;
import javax.smartcardio.Card;
import javax.smartcardio.CardChannel;
import javax.smartcardio.CardException;
import javax.smartcardio.CardTerminal;
import javax.smartcardio.CardTerminals;
import javax.smartcardio.CardTerminals.State;
import javax.smartcardio.CommandAPDU;
import javax.smartcardio.TerminalFactory;

/**
 * A program that knows only the JDK, and prints one line for each thing that it observes. It expects the readers of
 * {@code Stage} and a third that holds a card.
 */
final class Scenario {
    private static final HexFormat HEX = HexFormat.of().withUpperCase();
    private static final long LONG = 60_000;
    private static final long SHORT = 50;
    private static final String GET_UID = "FFCA000000";
    private static final String GET_FIRMWARE = "FF00480000";

    private final TerminalFactory factory;
    private final Consumer<String> hands;
    private final Consumer<String> out;
    private final CardTerminals terminals;
    private final CardTerminal nfc;
    private final CardTerminal contact;

    private interface Step {
        void run() throws Exception;
    }

    Scenario(TerminalFactory factory, Consumer<String> hands, Consumer<String> out) throws CardException {
        this.factory = factory;
        this.hands = hands;
        this.out = out;
        this.terminals = factory.terminals();
        this.nfc = find("nfc");
        this.contact = find("contact");
    }

    /** The argument is the pipe to the hands. */
    public static void main(String[] args) throws Exception {
        try (PrintStream hands = new PrintStream(args[0], UTF_8)) {
            TerminalFactory factory = TerminalFactory.getDefault();
            System.err.println("provider " + factory.getProvider().getName());
            Scenario scenario = new Scenario(factory, hands::println, System.out::println);
            scenario.run();
            scenario.qemuReader();
        }
    }

    void run() throws Exception {
        listing();
        emptyReader();
        changes();
        Card card = connecting();
        apdus(card.getBasicChannel());
        buffers(card.getBasicChannel());
        logicalChannels(card);
        exclusiveAccess(card);
        lifting(card);
        protocolT0();
        resetting();
        unplugging();
    }

    private void listing() {
        see("type", factory::getType);
        see("parameter", () -> TerminalFactory.getInstance("PC/SC", "x", factory.getProvider()));
        see("name of the ACR122U", nfc::getName);
        see("name of the contact reader", contact::getName);
        see("all", () -> labels(terminals.list()));
        see("list is fixed", () -> terminals.list().remove(0));
        see("list(null)", () -> terminals.list(null));
        see("same terminal by name", () -> factory.terminals().getTerminal(nfc.getName()) == nfc);
        see("part of a name", () -> terminals.getTerminal("ACS"));
        for (State state : List.of(State.CARD_PRESENT, State.CARD_ABSENT, State.CARD_INSERTION, State.CARD_REMOVAL)) {
            see("at first " + state, () -> labels(terminals.list(state)));
        }
    }

    private void emptyReader() throws Exception {
        see("empty: present", nfc::isCardPresent);
        see("empty: wait for a card", () -> nfc.waitForCardPresent(SHORT));
        see("empty: wait for none", () -> nfc.waitForCardAbsent(0));
        see("negative wait", () -> nfc.waitForCardPresent(-1));
        seeCode("empty: connect", () -> nfc.connect("*"));
        see("connect T=CL", () -> nfc.connect("T=CL"));
        see("connect null", () -> nfc.connect(null));
        Card direct = nfc.connect("DIRECT");
        see("direct: protocol", direct::getProtocol);
        see("direct: ATR", () -> direct.getATR().getBytes());
        see("direct: again with *", () -> nfc.connect("*") == direct);
        see("direct: again with direct", () -> nfc.connect("direct"));
        seeCode("direct: transmit", () -> send(direct.getBasicChannel(), GET_UID));
        seeCode("escape 1", () -> direct.transmitControlCommand(0x42000001, HEX.parseHex(GET_FIRMWARE)));
        seeCode("escape 3500", () -> direct.transmitControlCommand(0x42000DAC, HEX.parseHex(GET_FIRMWARE)));
        seeCode("escape of Windows", () -> direct.transmitControlCommand(0x003136B0, HEX.parseHex(GET_FIRMWARE)));
        seeCode("features", () -> direct.transmitControlCommand(0x42000D48, new byte[0]));
        seeCode("properties", () -> direct.transmitControlCommand(0x42330012, new byte[0]));
        seeCode("unknown control code", () -> direct.transmitControlCommand(0x42000002, new byte[0]));
        see("control with null", () -> direct.transmitControlCommand(0x42000001, null));
        seeCode("direct: a reader's APDU", () -> send(direct.getBasicChannel(), GET_FIRMWARE));
        seeDone("direct: exclusive", direct::beginExclusive);
        seeDone("direct: disconnect", () -> direct.disconnect(false));
    }

    private void changes() throws Exception {
        see("negative waitForChange", () -> terminals.waitForChange(-1));
        see("idle", () -> terminals.waitForChange(SHORT));
        hands.accept("later tap classic");
        seeChange("tap", LONG);
        seeChange("idle after the tap", SHORT);
        see("another view", () -> labels(factory.terminals().list(State.CARD_INSERTION)));
        hands.accept("later lift");
        seeChange("lift", 0);
        tap("classic");
        seeChange("tap between calls", LONG);
        lift();
        tap("classic");
        seeChange("swap between calls", LONG);
        lift();
        seeChange("lift between calls", LONG);
        tap("classic");
        lift();
        seeChange("tap and lift between calls", LONG);
    }

    private Card connecting() throws Exception {
        tap("classic");
        see("tag: wait for none", () -> nfc.waitForCardAbsent(SHORT));
        Card tag = nfc.connect("*");
        see("tag: protocol", tag::getProtocol);
        see("tag: ATR", () -> tag.getATR().getBytes());
        see("tag: UID", () -> send(tag.getBasicChannel(), GET_UID));
        see("tag: again with t=1", () -> nfc.connect("t=1") == tag);
        see("tag: again with T=0", () -> nfc.connect("T=0"));
        see("tag: again with direct", () -> nfc.connect("direct"));
        tag.disconnect(false);
        see("disconnected: ATR", () -> tag.getATR().getBytes().length);
        see("disconnected: protocol", tag::getProtocol);
        see("disconnected: channel", tag::getBasicChannel);
        see("disconnected: control", () -> tag.transmitControlCommand(0x42000001, new byte[0]));
        seeDone("disconnected: exclusive", tag::beginExclusive);
        seeDone("disconnected: again", () -> tag.disconnect(true));
        Card direct = nfc.connect("direct");
        see("direct with a tag", () -> direct.getProtocol() + " " + send(direct.getBasicChannel(), GET_UID));
        direct.disconnect(false);
        lift();
        tap("mirror");
        Card fresh = nfc.connect("direct");
        see("direct with a new card: ATR", () -> fresh.getATR().getBytes());
        see("direct with a new card: 61xx", () -> send(fresh.getBasicChannel(), "80100000"));
        fresh.disconnect(true);
        seeCode("connect EXCLUSIVE", () -> protocolOf(nfc, "EXCLUSIVE;*"));
        return nfc.connect("T=1");
    }

    private void apdus(CardChannel channel) {
        for (String apdu : List.of(
                "00020304",
                "0002030400",
                "0002030401AA",
                "0002030401AA00",
                "43020304",
                "23020304",
                "83020304",
                "80100000",
                "0014000001",
                "0014000001AA",
                "00160000",
                "00120000",
                "0070000001",
                "80700000")) {
            see("T=1 " + apdu, () -> send(channel, apdu));
        }
        see("null APDU", () -> channel.transmit(null));
    }

    private void buffers(CardChannel channel) {
        ByteBuffer command = ByteBuffer.wrap(HEX.parseHex("FF0002030400")).position(1);
        ByteBuffer response = ByteBuffer.allocate(260).position(2);
        see(
                "buffers",
                () -> channel.transmit(command, response) + " " + command.position() + " " + response.position());
        see("buffers: response", () -> Arrays.copyOf(response.array(), response.position()));
        see("buffers: three bytes", () -> channel.transmit(ByteBuffer.allocate(3), ByteBuffer.allocate(258)));
        see("buffers: little room", () -> channel.transmit(ByteBuffer.allocate(4), ByteBuffer.allocate(257)));
        see("buffers: the same", () -> channel.transmit(response.clear(), response));
        see("buffers: read-only", () -> channel.transmit(command, response.asReadOnlyBuffer()));
        see("buffers: null", () -> channel.transmit(null, response));
    }

    private void logicalChannels(Card card) throws CardException {
        CardChannel first = card.openLogicalChannel();
        CardChannel further = card.openLogicalChannel();
        see("channels", () -> first.getChannelNumber() + " " + further.getChannelNumber());
        see("no channel left", card::openLogicalChannel);
        for (String apdu : List.of("00020304", "1C020304", "80020304", "00100000")) {
            see("channel 1: " + apdu, () -> send(first, apdu));
            see("channel 5: " + apdu, () -> send(further, apdu));
        }
        seeDone("close", first::close);
        seeDone("close again", first::close);
        see("closed: transmit", () -> send(first, "00020304"));
        see("closed: card", () -> first.getCard() == card);
        seeDone("close refused", further::close);
        see("closed all the same", further::getChannelNumber);
        seeDone("close the basic channel", () -> card.getBasicChannel().close());
    }

    private void exclusiveAccess(Card card) {
        CardChannel channel = card.getBasicChannel();
        seeDone("end before begin", card::endExclusive);
        seeDone("begin", card::beginExclusive);
        seeDone("begin again", card::beginExclusive);
        see("holder: transmit", () -> send(channel, "00020304"));
        seeDone("other: transmit", elsewhere(() -> send(channel, "00020304")));
        seeDone("other: control", elsewhere(() -> card.transmitControlCommand(0x42000D48, new byte[0])));
        seeDone("other: open a channel", elsewhere(card::openLogicalChannel));
        seeDone("other: begin", elsewhere(card::beginExclusive));
        seeDone("other: end", elsewhere(card::endExclusive));
        seeDone("other: disconnect", elsewhere(() -> card.disconnect(false)));
        seeDone("end", card::endExclusive);
        seeDone("other: transmit afterwards", elsewhere(() -> send(channel, "00020304")));
        Thread.currentThread().interrupt();
        see("interrupted: transmit", () -> send(channel, "00020304"));
        see("interrupted: wait", () -> nfc.waitForCardAbsent(SHORT));
        see("interrupted: still", Thread::interrupted);
    }

    private void lifting(Card card) throws Exception {
        CardChannel channel = card.getBasicChannel();
        lift();
        seeCode("lifted: escape", () -> card.transmitControlCommand(0x42000001, HEX.parseHex(GET_FIRMWARE)));
        seeCode("lifted: transmit", () -> send(channel, GET_UID));
        see("lifted: transmit again", () -> send(channel, GET_UID));
        see("lifted: control", () -> card.transmitControlCommand(0x42000001, HEX.parseHex(GET_FIRMWARE)));
        seeDone("lifted: disconnect", () -> card.disconnect(true));
        tap("classic");
        Card first = nfc.connect("*");
        lift();
        tap("classic");
        seeCode("swapped: transmit", () -> send(first.getBasicChannel(), GET_UID));
        Card second = nfc.connect("*");
        lift();
        tap("classic");
        Card third = nfc.connect("*");
        see("swapped: a new card", () -> third != second);
        see("swapped: the old card", second::getBasicChannel);
        lift();
        seeCode("lifted: exclusive", done(third::beginExclusive));
        tap("classic");
        Card unaware = nfc.connect("*");
        lift();
        seeCode("lifted unnoticed: disconnect", done(() -> unaware.disconnect(true)));
    }

    private void protocolT0() throws Exception {
        Card direct = contact.connect("direct");
        seeCode("contact, direct: transmit", () -> send(direct.getBasicChannel(), "0002030400"));
        direct.disconnect(false);
        insert("mirror");
        seeCode("T=0 card: connect T=1", () -> contact.connect("T=1"));
        Card card = contact.connect("*");
        see(
                "T=0 card",
                () -> card.getProtocol() + " " + HEX.formatHex(card.getATR().getBytes()));
        for (String apdu : List.of("0002030400", "0002030401AA", "0002030401AA00", "00020304000001AA")) {
            see("T=0 " + apdu, () -> send(card.getBasicChannel(), apdu));
        }
        card.disconnect(false);
        remove();
    }

    /** The ACOS3 reads a record only while a file is selected. */
    private void resetting() throws Exception {
        insert("acos3");
        Card first = contact.connect("T=0");
        see("select", () -> send(first.getBasicChannel(), "80A4000002FF02"));
        first.disconnect(false);
        Card second = contact.connect("T=0");
        see("read after leaving", () -> send(second.getBasicChannel(), "80B2000004"));
        second.beginExclusive();
        second.disconnect(true);
        Card third = contact.connect("T=0");
        see("read after a reset", () -> send(third.getBasicChannel(), "80B2000004"));
        seeDone("exclusive after a reset", third::beginExclusive);
        third.disconnect(true);
        remove();
    }

    private void unplugging() throws Exception {
        tap("classic");
        Card card = nfc.connect("*");
        hands.accept("unplug");
        awaitListed(false);
        see("unplugged: all", () -> labels(terminals.list()));
        seeCode("unplugged: transmit", () -> send(card.getBasicChannel(), GET_UID));
        seeCode("unplugged: disconnect", done(() -> card.disconnect(true)));
        seeCode("unplugged: present", nfc::isCardPresent);
        seeCode("unplugged: wait for a card", () -> nfc.waitForCardPresent(SHORT));
        seeCode("unplugged: connect", () -> nfc.connect("*"));
        hands.accept("plug");
        awaitListed(true);
        see("replugged: wait", () -> nfc.waitForCardPresent(LONG));
        Card again = nfc.connect("*");
        see("replugged: UID", () -> send(again.getBasicChannel(), GET_UID));
        again.disconnect(false);
        hands.accept("later unplug");
        seeCode("unplugged while waiting for none", () -> nfc.waitForCardAbsent(LONG));
        awaitListed(false);
        hands.accept("lift");
        hands.accept("plug");
        awaitListed(true);
        nfc.waitForCardAbsent(LONG);
        hands.accept("later unplug");
        seeCode("unplugged while waiting for a card", () -> nfc.waitForCardPresent(LONG));
        awaitListed(false);
        hands.accept("plug");
        awaitListed(true);
    }

    private void qemuReader() throws CardException {
        Card card = find("other").connect("*");
        see(
                "QEMU: card",
                () -> card.getProtocol() + " " + HEX.formatHex(card.getATR().getBytes()));
        see("QEMU: select", () -> send(card.getBasicChannel(), "00A4040007A000000079010000"));
        seeDone("QEMU: reset", () -> card.disconnect(true));
    }

    private void tap(String card) throws CardException {
        hands.accept("tap " + card);
        require(nfc.waitForCardPresent(LONG));
    }

    private void lift() throws CardException {
        hands.accept("lift");
        require(nfc.waitForCardAbsent(LONG));
    }

    private void insert(String card) throws CardException {
        hands.accept("insert " + card);
        require(contact.waitForCardPresent(LONG));
    }

    private void remove() throws CardException {
        hands.accept("remove");
        require(contact.waitForCardAbsent(LONG));
    }

    /** SunPCSC has no way to wait for a reader. */
    private void awaitListed(boolean listed) throws InterruptedException {
        for (long waited = 0; (terminals.getTerminal(nfc.getName()) != null) != listed; waited += SHORT) {
            require(waited < LONG);
            Thread.sleep(SHORT);
        }
    }

    private void seeChange(String label, long timeout) {
        see(
                label,
                () -> terminals.waitForChange(timeout) + " in " + labels(terminals.list(State.CARD_INSERTION)) + " out "
                        + labels(terminals.list(State.CARD_REMOVAL)));
    }

    private void seeDone(String label, Step step) {
        see(label, done(step));
    }

    private void see(String label, Callable<?> call) {
        out.accept(label + " => " + outcome(call, false));
    }

    /** With PC/SC's name for the error. */
    private void seeCode(String label, Callable<?> call) {
        out.accept(label + " => " + outcome(call, true));
    }

    private CardTerminal find(String label) throws CardException {
        return terminals.list().stream()
                .filter(each -> label(each).equals(label))
                .findFirst()
                .orElseThrow();
    }

    private static String outcome(Callable<?> call, boolean withCode) {
        try {
            Object result = call.call();
            return result instanceof byte[] bytes ? "[" + HEX.formatHex(bytes) + "]" : String.valueOf(result);
        } catch (Exception e) {
            return e.getClass().getSimpleName()
                    + (withCode && e.getCause() != null ? " " + e.getCause().getMessage() : "");
        }
    }

    private static Callable<String> done(Step step) {
        return () -> {
            step.run();
            return "done";
        };
    }

    private static Step elsewhere(Step step) {
        return () -> {
            FutureTask<String> task = new FutureTask<>(done(step));
            new Thread(task).start();
            try {
                task.get();
            } catch (ExecutionException e) {
                throw (Exception) e.getCause();
            }
        };
    }

    private static String protocolOf(CardTerminal terminal, String protocol) throws CardException {
        Card card = terminal.connect(protocol);
        card.disconnect(false);
        return card.getProtocol();
    }

    private static String send(CardChannel channel, String apdu) throws CardException {
        return HEX.formatHex(
                channel.transmit(new CommandAPDU(HEX.parseHex(apdu))).getBytes());
    }

    private static List<String> labels(List<CardTerminal> terminals) {
        return terminals.stream().map(Scenario::label).sorted().toList();
    }

    private static String label(CardTerminal terminal) {
        if (terminal.getName().contains("ACR122U")) {
            return "nfc";
        }
        return terminal.getName().matches("(Generic|ccid4j).*") ? "contact" : "other";
    }

    private static void require(boolean condition) {
        if (!condition) {
            throw new IllegalStateException("the stage did not do as it was told");
        }
    }
}
