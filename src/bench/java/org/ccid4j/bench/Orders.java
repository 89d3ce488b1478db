package org.ccid4j.bench;

import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;

/** The other end of a {@link Peer}. */
interface Orders {
    void carryOut(String[] words) throws Exception;

    default void serve() throws Exception {
        BufferedReader input = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
        for (String line = input.readLine(); line != null; line = input.readLine()) {
            String[] words = line.split(" ");
            long start = System.nanoTime();
            carryOut(words);
            System.out.println(System.nanoTime() - start);
        }
    }
}
