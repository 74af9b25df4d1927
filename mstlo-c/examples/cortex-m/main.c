/* Guards a simulated pump. The same file runs on the host and on a Cortex-M4F. */
#include <stdio.h>
#include <stdlib.h>

#include "delayed_pump.h"
#include "eager_pump.h"
#include "robust_pump.h"
#include "rosi_pump.h"

enum { TICKS = 20000, PROPERTIES = ROBUST_PUMP_NUM_PROPERTIES };

/* What one property has reported. The digest covers each verdict's time, value and arrival. */
typedef struct {
    unsigned long verdicts, failures;
    uint32_t digest;
} tally;

static robust_pump_monitor robust;
static delayed_pump_monitor delayed;
static eager_pump_monitor eager;
static rosi_pump_monitor rosi;
static uint32_t now;

static void mix(tally *into, const void *data, size_t size)
{
    for (const unsigned char *byte = data; size > 0; size--) {
        into->digest = (into->digest ^ *byte++) * 16777619u;
    }
}

static void count(tally *into, int64_t time_ns, const void *value, size_t size, bool fails)
{
    into->verdicts++;
    into->failures += fails;
    mix(into, &now, sizeof now);
    mix(into, &time_ns, sizeof time_ns);
    mix(into, value, size);
}

static void on_robust(void *tallies, const robust_pump_verdict *v)
{
    count((tally *)tallies + v->property, v->time_ns, &v->value, sizeof v->value, v->value < 0);
}

static void on_delayed(void *tallies, const delayed_pump_verdict *v)
{
    count((tally *)tallies + v->property, v->time_ns, &v->value, sizeof v->value, !v->value);
}

static void on_eager(void *tallies, const eager_pump_verdict *v)
{
    count((tally *)tallies + v->property, v->time_ns, &v->value, sizeof v->value, !v->value);
}

static void on_rosi(void *tallies, const rosi_pump_verdict *v)
{
    bool fails = v->value.upper < 0;
    count((tally *)tallies + v->property, v->time_ns, &v->value, sizeof v->value, fails);
}

static void check(mstlo_status status)
{
    if (status != MSTLO_OK) {
        printf("tick %lu: %s\n", (unsigned long)now, mstlo_status_text(status));
        abort();
    }
}

/* The plant, in whole numbers so that every machine gives the same readings. Now and then it
   runs dry, its outlet is blocked, or its valve leaks. */
static robust_pump_row read_sensors(void)
{
    static int32_t flow, pressure;
    static uint32_t noise = 1;
    uint32_t cycle = now / 200;
    bool on = now % 200 < 120, dry = cycle % 11 == 5, blocked = cycle % 7 == 3;
    int32_t leak = cycle % 13 == 9 ? 2000 : 0;

    noise = noise * 1664525u + 1013904223u;
    flow += ((on ? (dry ? 9000 : 30000) : leak) - flow) / 6;
    pressure += ((on ? (blocked ? 7000 : 4000) : 0) - pressure) / 4;
    robust_pump_row row = {
        .on = on,
        .outlet = blocked ? ROBUST_PUMP_VALVE_SHUT : ROBUST_PUMP_VALVE_OPEN,
        .flow = (float)(flow + (int32_t)(noise >> 24)) / 1000,
        .pressure = (float)(pressure + (int32_t)(noise >> 16 & 255)) / 1000,
    };
    return row;
}

/* Each library has a row type of its own. */
#define AS(type, row) (&(type){ (row).on, (row).outlet, (row).flow, (row).pressure })

int main(void)
{
    static const char *const semantics[] = { "robust", "delayed", "eager", "rosi" };
    static tally tallies[4][PROPERTIES];

    check(robust_pump_init(&robust));
    check(delayed_pump_init(&delayed));
    check(eager_pump_init(&eager));
    check(rosi_pump_init(&rosi));
    for (now = 0; now < TICKS; now++) {
        robust_pump_row row = read_sensors();
        check(robust_pump_tick(&robust, &row, on_robust, tallies[0]));
        check(delayed_pump_tick(&delayed, AS(delayed_pump_row, row), on_delayed, tallies[1]));
        check(eager_pump_tick(&eager, AS(eager_pump_row, row), on_eager, tallies[2]));
        check(rosi_pump_tick(&rosi, AS(rosi_pump_row, row), on_rosi, tallies[3]));
        check(rosi_pump_oldest_open(&rosi, on_rosi, tallies[3]));
    }
    check(robust_pump_finish(&robust, on_robust, tallies[0]));
    check(delayed_pump_finish(&delayed, on_delayed, tallies[1]));
    check(eager_pump_finish(&eager, on_eager, tallies[2]));
    check(rosi_pump_finish(&rosi, on_rosi, tallies[3]));

    for (int s = 0; s < 4; s++) {
        for (robust_pump_property p = 0; p < PROPERTIES; p++) {
            const tally *t = &tallies[s][p];
            printf("%-8s %-9s %6lu verdicts, %4lu fail, digest %08lx\n", semantics[s],
                   robust_pump_property_name(p), t->verdicts, t->failures, (unsigned long)t->digest);
        }
    }
    return 0;
}
