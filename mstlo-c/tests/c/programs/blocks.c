/* Blocks beside single ticks, and each way in which a block is refused. */
#include <assert.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "valve.h"

#define ROWS 4000

static valve_row rows[ROWS];
static valve_verdict expected[VALVE_NUM_PROPERTIES][ROWS];
static size_t reported[VALVE_NUM_PROPERTIES], checked[VALVE_NUM_PROPERTIES];
static valve_monitor valve;

static void keep(void *user, const valve_verdict *verdict)
{
    (void)user;
    expected[verdict->property][reported[verdict->property]++] = *verdict;
}

/* Gives `count` rows from `first` on, and returns how many were taken. */
static size_t give(size_t first, size_t count, mstlo_status status)
{
    valve_block_ out;
    memset(&out, 0xa5, sizeof out);
    assert(valve_tick_block(&valve, &rows[first], count, &out) == status);
    for (size_t property = 0; property < VALVE_NUM_PROPERTIES; property++) {
        int64_t time_ns = out.properties[property].first_time_ns;
        for (size_t index = 0; index < out.properties[property].count; index++) {
            const valve_verdict *verdict = &expected[property][checked[property]++];
            assert(out.properties[property].values[index] == verdict->value);
            assert(time_ns == verdict->time_ns);
            time_ns += VALVE_PERIOD_NS;
        }
    }
    return out.rows;
}

int main(void)
{
    uint32_t random = 1;
    assert(give(0, 5, MSTLO_NOT_INITIALIZED) == 0);
    assert(valve_init(&valve) == MSTLO_OK);
    valve.params.least = 0.98;
    for (size_t row = 0; row < ROWS; row++) {
        random = random * 1664525 + 1013904223;
        rows[row].flow = (random >> 16) / 65536.0;
        rows[row].state = row % 7 ? VALVE_BLOCK_SHUT : VALVE_BLOCK_OPEN;
        assert(valve_tick(&valve, &rows[row], keep, NULL) == MSTLO_OK);
    }
    assert(valve_reset(&valve) == MSTLO_OK);

    size_t next = give(0, 0, MSTLO_OK) + give(0, 33, MSTLO_OK);
    assert(next == 33);
    const valve_row sound = rows[333];
    rows[333].flow = NAN;
    assert(give(next, 400, MSTLO_NAN_SIGNAL) == 300);
    rows[333] = sound;
    next = 333;
    memset(&rows[next + 9].state, 7, sizeof sound.state);
    assert(give(next, 20, MSTLO_NOT_A_STATE) == 9);
    next += 9;
    rows[next].state = VALVE_BLOCK_SHUT;
    assert(give(next, 2000, MSTLO_BLOCK_FULL) == MSTLO_BLOCK_ROWS);
    next += MSTLO_BLOCK_ROWS;
    for (size_t count = 1; next < ROWS; count = count * 5 % 701) {
        next += give(next, count < ROWS - next ? count : ROWS - next, MSTLO_OK);
    }
    assert(memcmp(checked, reported, sizeof checked) == 0);
    assert(checked[VALVE_PROPERTY_FLOWS] == ROWS - 70 && checked[VALVE_PROPERTY_EVER] == 0);

    static valve_block_ out;
    assert(valve_tick_block(&valve, rows, 1, NULL) == MSTLO_NULL_POINTER);
    assert(valve_tick_block(&valve, NULL, 1, &out) == MSTLO_NULL_POINTER);
#ifdef __cplusplus
    mstlo::valve object;
    assert(object.tick_block(rows, 100, out) == MSTLO_OK);
    assert(out.properties[VALVE_PROPERTY_FLOWS].count == 30);
#endif
    memset(reported, 0, sizeof reported);
    assert(valve_finish(&valve, keep, NULL) == MSTLO_OK && reported[VALVE_PROPERTY_FLOWS] == 70);
    assert(give(0, 5, MSTLO_FINISHED) == 0);
    puts("done");
    return 0;
}
