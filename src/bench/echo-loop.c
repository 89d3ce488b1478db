/* The yardstick: an APDU as two synchronous libusb transfers to QEMU's reader. It obeys the lines that Peer.java sends. */
#include <libusb-1.0/libusb.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { VENDOR = 0x08E6, PRODUCT = 0x4433, BULK_OUT = 0x03, BULK_IN = 0x82, TIMEOUT_MS = 5000, HEADER = 10, SEQUENCE = 6 };

static unsigned char power_on[] = {0x62, 0, 0, 0, 0, 0, 0, 0, 0, 0};
static unsigned char xfr_block[] = {0x6F, 7, 0, 0, 0, 0, 0, 0, 0, 0, 0x80, 0x01, 0x00, 0x00, 0x02, 0x00, 0x01};
static const unsigned char echo[] = {0x00, 0x01, 0x90, 0x00};
static unsigned char reply[64];
static libusb_device_handle *reader;

static void require(int holds, const char *what) {
    if (!holds) {
        fprintf(stderr, "echo-loop: %s failed\n", what);
        exit(1);
    }
}

static int exchange(unsigned char *command, int length) {
    static unsigned char sequence;
    int moved;
    command[SEQUENCE] = sequence++;
    require(!libusb_bulk_transfer(reader, BULK_OUT, command, length, &moved, TIMEOUT_MS), "bulk out");
    require(!libusb_bulk_transfer(reader, BULK_IN, reply, sizeof reply, &moved, TIMEOUT_MS), "bulk in");
    return moved;
}

static long long now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec * 1000000000LL + time.tv_nsec;
}

int main(void) {
    char line[80];
    int count;
    require(!libusb_init(NULL), "init");
    while (fgets(line, sizeof line, stdin)) {
        long long start = now();
        if (sscanf(line, "echo %d", &count) == 1) {
            while (count-- > 0) {
                int length = exchange(xfr_block, sizeof xfr_block);
                require(length == HEADER + sizeof echo && !memcmp(reply + HEADER, echo, sizeof echo), "the echo");
            }
        } else if (!strncmp(line, "open", 4)) {
            reader = libusb_open_device_with_vid_pid(NULL, VENDOR, PRODUCT);
            require(reader && !libusb_claim_interface(reader, 0), "open");
            exchange(power_on, sizeof power_on);
        } else {
            libusb_close(reader);
        }
        printf("%lld\n", now() - start);
        fflush(stdout);
    }
    return 0;
}
