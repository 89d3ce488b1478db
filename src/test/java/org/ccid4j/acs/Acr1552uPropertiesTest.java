package org.ccid4j.acs;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.HashSet;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Size;
import org.ccid4j.Bytes;
import org.ccid4j.MalformedDataException;
import org.ccid4j.acs.TagEmulator.Kind;
import org.ccid4j.iso7816.StatusWordException;

/** The parsers of what an ACR1552U, or a phone through it, may say. */
class Acr1552uPropertiesTest {
    private static final int[] TELLING = {0x00, 0x01, 0x03, 0x5F, 0x81, 0x82, 0x90, 0x97, 0xC0, 0xD1, 0xFE, 0xFF};

    @Property(seed = "1552", tries = 5)
    void anyDataObjects_parseOrFailTyped(@ForAll long seed) throws Exception {
        Random random = new Random(seed);
        int parsed = 0;
        for (int i = 0; i < 1000; i++) {
            Bytes reply = noise(random, random.nextInt(9)).concat(Replies.SUCCESS);
            try {
                DataObjects.ofSuccess(reply, "Testing");
                parsed++;
            } catch (MalformedDataException e) {
                assertEquals(reply, e.data());
            } catch (StatusWordException e) {
                assertNotEquals(0x9000, e.statusWord());
            }
        }
        assertTrue(parsed > 0 && parsed < 1000, "both outcomes occur");
    }

    @Property(seed = "1552", tries = 50)
    void dataObject_readsBack(@ForAll @Size(max = 255) byte[] value, @ForAll boolean longTag) throws Exception {
        int tag = longTag ? 0x5F51 : 0x97;
        Bytes reply = DataObjects.encode(tag, Bytes.of(value)).concat(Replies.SUCCESS);
        assertEquals(
                Optional.of(Bytes.of(value)),
                DataObjects.ofSuccess(reply, "Testing").find(tag));
    }

    @Property(seed = "1552", tries = 5)
    void anyTagMemory_parsesOrFailsTyped(@ForAll long seed) {
        Random random = new Random(seed);
        Set<String> outcomes = new HashSet<>();
        for (int i = 0; i < 500; i++) {
            Kind kind = Kind.values()[i % 2];
            Bytes memory = Bytes.of(kind == Kind.FELICA ? 0x10 : 0xE1).concat(noise(random, 31));
            try {
                outcomes.add(EmulatedImage.message(kind, memory).isPresent() ? "message" : "none");
            } catch (MalformedDataException e) {
                outcomes.add("malformed");
            }
        }
        assertTrue(outcomes.containsAll(Set.of("none", "malformed")), outcomes::toString);
    }

    private static Bytes noise(Random random, int length) {
        return Bytes.of(IntStream.range(0, length)
                .map(i -> TELLING[random.nextInt(TELLING.length)])
                .toArray());
    }
}
