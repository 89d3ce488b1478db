package org.ccid4j.qa;

/** Counts values in buckets that are less than 1% wide, so that a run of days takes 60 KB. */
final class Histogram {
    private static final int PRECISION_BITS = 7;
    private static final double ROUNDING_NOISE = 1e-9;

    private final long[] buckets = new long[(Long.SIZE - PRECISION_BITS) << PRECISION_BITS];
    private long count;
    private long min = Long.MAX_VALUE;
    private long max;

    /** {@code value} is not negative. */
    void add(long value) {
        int shift = Math.max(0, Long.SIZE - 1 - Long.numberOfLeadingZeros(value) - PRECISION_BITS);
        buckets[(shift << PRECISION_BITS) + (int) (value >> shift)]++;
        count++;
        min = Math.min(min, value);
        max = Math.max(max, value);
    }

    long count() {
        return count;
    }

    /** By the nearest-rank method. There must be a value. */
    long percentile(double percent) {
        long rank = (long) Math.ceil(percent * (double) count / 100 - ROUNDING_NOISE);
        if (rank <= 1) {
            return min;
        }
        int index = 0;
        for (long seen = buckets[0]; seen < rank; seen += buckets[index]) {
            index++;
        }
        int shift = Math.max(0, (index >> PRECISION_BITS) - 1);
        long leadingBits = index - ((long) shift << PRECISION_BITS);
        return Math.min(max, ((leadingBits + 1) << shift) - 1);
    }
}
