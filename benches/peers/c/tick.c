/* Times φ2 on the chirp as `paper` does from Rust, and prints the nanoseconds a tick of each sample. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "phi2.h"

enum { ROWS = 20000, SAMPLES = 15, SHORTEST_SAMPLE_NS = 2000000 };

static phi2_monitor monitor;
static phi2_row rows[ROWS];

/* The same work as Rust's `Checksum`. The largest value is RoSI's, with two ends. */
static void add(void *checksum, const phi2_verdict *verdict)
{
    uint64_t bits[2] = { 0, 0 };
    memcpy(bits, &verdict->value, sizeof verdict->value);
    *(uint64_t *)checksum += (bits[0] + bits[1]) ^ (uint64_t)(verdict->time_ns ^ verdict->time_ns >> 17);
}

static int64_t now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec * INT64_C(1000000000) + time.tv_nsec;
}

static int64_t run(uint64_t *result)
{
    uint64_t checksum = 0;
    phi2_init(&monitor);
    int64_t start = now();
    for (int row = 0; row < ROWS; row++) {
        if (phi2_tick(&monitor, &rows[row], add, &checksum) != MSTLO_OK) {
            abort();
        }
    }
    *result = checksum;
    return now() - start;
}

int main(void)
{
    for (int t = 0; t < ROWS; t++) {
        rows[t].x = cos(2 * M_PI * (0.1 * t + 0.5 * (1e-4 - 0.1) * t * t / ROWS));
    }
    uint64_t first, checksum;
    run(&first);
    for (int sample = 0; sample < SAMPLES; sample++) {
        int64_t total = 0, ticks = 0;
        for (; total < SHORTEST_SAMPLE_NS; ticks += ROWS) {
            total += run(&checksum);
            if (checksum != first || checksum == 0) {
                abort();
            }
        }
        printf("%f\n", (double)total / (double)ticks);
    }
    return 0;
}
