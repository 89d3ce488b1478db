package org.ccid4j.tag;

import static org.ccid4j.tag.Bench.pattern;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;

/** Whatever a reader answers, a call returns or fails with a checked error, in a bounded number of commands. */
class RandomRepliesTest {
    private static final List<String> KINDS = List.of(
            "classic-mini",
            "ultralight",
            "ultralight-c",
            "ntag213",
            "desfire",
            "felica",
            "topaz",
            "topaz512",
            "iso15693",
            "srix4k");

    private interface Call {
        void run() throws ReaderException;
    }

    @Property(seed = "4", tries = 300, shrinking = net.jqwik.api.ShrinkingMode.OFF)
    void damagedReplies_neverBreakTheDriver(@ForAll long seed) throws Exception {
        Random random = new Random(seed * 0x9E3779B97F4A7C15L);
        int kind = random.nextInt(KINDS.size());
        String model = kind >= 8
                ? "acr1552u"
                : List.of("acr122u", "acr1222l", "acr1552u", "pcsc").get(random.nextInt(4));
        try (Bench bench = new Bench(model, KINDS.get(kind))) {
            int odds = 2 + random.nextInt(10);
            bench.rewrite(
                    Bench.XFR_BLOCK, (command, reply) -> random.nextInt(odds) == 0 ? damage(reply, random) : reply);
            attempt(() -> {
                for (Call call : calls(bench.identify())) {
                    attempt(call);
                }
            });
            assertTrue(bench.simulated.commandCount() < 1500, bench.simulated.commandCount() + " commands");
        }
    }

    private static Bytes damage(Bytes reply, Random random) {
        byte[] noise = new byte[random.nextInt(random.nextBoolean() ? 4 : 40)];
        random.nextBytes(noise);
        Bytes start = reply.slice(0, random.nextInt(reply.length() + 1));
        return switch (random.nextInt(5)) {
            case 0 -> Bytes.of(noise);
            case 1 -> start;
            case 2 -> start.concat(Bytes.hex("9000"));
            case 3 -> start.concat(Bytes.of(noise)).concat(Bytes.hex("9000"));
            default ->
                start.length() == reply.length()
                        ? reply
                        : start.concat(Bytes.of(random.nextInt(256))).concat(reply.slice(start.length() + 1));
        };
    }

    private static List<Call> calls(Tag any) {
        List<Call> calls = new ArrayList<>(List.of(any::activationData));
        if (any instanceof BlockTag tag) {
            int count = Math.min(tag.blockCount(), 18);
            calls.add(() ->
                    assertEquals(count * tag.blockSize(), tag.read(0, count).length()));
            if (count > 8) {
                calls.add(() -> tag.write(8, pattern(tag.blockSize())));
            }
        }
        if (any instanceof ClassicTag tag) {
            calls.addAll(List.of(
                    () -> tag.restoreIrreversibly(tag.dump().with(3, 6, Bytes.hex("FF0780")), Bench.QUIET),
                    () -> tag.storeValue(5, 1),
                    () -> tag.readValue(5),
                    () -> tag.accessConditions(2)));
        } else if (any instanceof UltralightTag tag) {
            calls.addAll(List.of(
                    () -> tag.restore(tag.dump(), Bench.QUIET),
                    tag::protection,
                    tag::signature,
                    () -> tag.authenticate(
                            Bytes.hex(tag.blockCount() == 48 ? "49454D4B41455242214E4143554F5946" : "FFFFFFFF")),
                    () -> tag.write(4, pattern(8))));
        } else if (any instanceof DesfireTag tag) {
            calls.addAll(List.of(
                    () -> tag.version().product(),
                    tag::applications,
                    () -> tag.setFraming(DesfireTag.Framing.NATIVE),
                    tag::version,
                    tag::applications));
        } else if (any instanceof FelicaTag tag) {
            calls.addAll(List.of(
                    () -> tag.selectSystem(0x12FC), () -> tag.read(0x0B, 0, 5), () -> tag.write(9, 20, pattern(16))));
        } else if (any instanceof Iso15693Tag tag) {
            calls.addAll(List.of(tag::systemInfo, () -> tag.lockedBlocks(0, 1)));
        }
        return calls;
    }

    private static void attempt(Call call) {
        try {
            call.run();
        } catch (ReaderException e) {
            assertFalse(e.getMessage().isBlank());
        } catch (IllegalArgumentException e) {
            // A damaged trailer in the dump is the one thing that a reply may turn into a bad argument.
            Bench.assertSays("inverted copy", e);
        }
    }
}
