/* Every status, awkward names, and two libraries in one program. */
#include <assert.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "bare.h"
#include "door.h"
#include "gears.h"
#include "rosi_door.h"
#include "rosi_switch.h"
#include "switch.h"

#define SECONDS(count) ((count) * INT64_C(1000000000))

static const door_row shut = { .gap = 0.1, .speed = 0.01 }, wide = { .gap = 1, .speed = 0.01 };
static door_monitor door, other;
static int reports;

static void tally(void *failures, const door_verdict *verdict)
{
    reports++;
    if (failures) {
        *(int *)failures += !verdict->value;
    }
}

static void misuse(void)
{
    door_monitor junk;
    for (int byte = 0; byte < 256; byte++) {
        memset(&junk, byte, sizeof junk);
        assert(door_step(&junk, 0, &shut, tally, NULL) == MSTLO_NOT_INITIALIZED);
        assert(door_advance(&junk, 0, tally, NULL) == MSTLO_NOT_INITIALIZED);
        assert(door_finish(&junk, tally, NULL) == MSTLO_NOT_INITIALIZED);
        assert(door_reset(&junk) == MSTLO_NOT_INITIALIZED);
        assert(door_init(&junk) == MSTLO_OK);
    }
    assert(door_init(NULL) == MSTLO_NULL_POINTER);
    assert(door_reset(NULL) == MSTLO_NULL_POINTER);
    assert(door_step(NULL, 0, &shut, tally, NULL) == MSTLO_NULL_POINTER);
    assert(door_step(&junk, 0, NULL, tally, NULL) == MSTLO_NULL_POINTER);
    assert(door_step(&junk, 0, &shut, NULL, NULL) == MSTLO_NULL_POINTER);
    assert(door_advance(&junk, 0, NULL, NULL) == MSTLO_NULL_POINTER);
    assert(door_finish(&junk, NULL, NULL) == MSTLO_NULL_POINTER);
    assert(reports == 0);
    assert(door_step(&junk, 0, &shut, tally, NULL) == MSTLO_OK && reports == 2);
}

static void bad_rows(void)
{
    assert(door_init(&door) == MSTLO_OK);
    assert(door_step(&door, SECONDS(5), &shut, tally, NULL) == MSTLO_OK);
    reports = 0;
    assert(door_step(&door, SECONDS(6), &(door_row){ NAN, 1 }, tally, NULL) == MSTLO_NAN_SIGNAL);
    assert(door_step(&door, SECONDS(6), &(door_row){ 0, 0 }, tally, NULL) == MSTLO_UNDEFINED);
    assert(door_step(&door, SECONDS(5), &shut, tally, NULL) == MSTLO_TIME_NOT_RISING);
    assert(door_step(&door, SECONDS(6) - 1, &shut, tally, NULL) == MSTLO_TOO_CLOSE);
    assert(door_step(&door, INT64_MAX, &shut, tally, NULL) == MSTLO_TIME_OVERFLOW);
    assert(reports == 0);
    assert(door_step(&door, SECONDS(6), &shut, tally, NULL) == MSTLO_OK);
    assert(door_finish(&door, tally, NULL) == MSTLO_OK);
    assert(door_step(&door, SECONDS(7), &shut, tally, NULL) == MSTLO_FINISHED);

    for (mstlo_status status = MSTLO_OK; status <= MSTLO_NO_SAMPLE_YET; status++) {
        assert(strcmp(mstlo_status_text(status), mstlo_status_text(-1)) != 0);
    }
    assert(strstr(mstlo_status_text(MSTLO_TOO_CLOSE), "min_gap"));
}

static void partial_rows(void)
{
    const door_missing no_gap = { .gap = true };
    int failures = 0;
    assert(door_init(&door) == MSTLO_OK);
    assert(door_step_partial(&door, 0, &shut, &no_gap, tally, NULL) == MSTLO_NO_SAMPLE_YET);
    reports = 0;
    assert(door_step_partial(&door, SECONDS(1), &(door_row){ 0.1, NAN }, NULL, tally, &failures) == MSTLO_OK);
    assert(reports == 2 && failures == 0);
    assert(door_step_partial(&door, SECONDS(2), &(door_row){ 9, 0.2 }, &no_gap, tally, &failures) == MSTLO_OK);
    assert(reports == 4 && failures == 1);
    assert(door_step_partial(&door, SECONDS(3), NULL, NULL, tally, NULL) == MSTLO_NULL_POINTER);
}

static void reenter(void *calls, const door_verdict *verdict)
{
    (void)verdict;
    assert(door_step(&door, SECONDS(9), &shut, tally, NULL) == MSTLO_IN_CALLBACK);
    assert(door_advance(&door, SECONDS(9), tally, NULL) == MSTLO_IN_CALLBACK);
    assert(door_finish(&door, tally, NULL) == MSTLO_IN_CALLBACK);
    assert(door_reset(&door) == MSTLO_IN_CALLBACK);
    assert(door_init(&door) == MSTLO_IN_CALLBACK);
    door.params.wide = 2;

    other = door;
    assert(door_reset(&other) == MSTLO_NOT_INITIALIZED);
    assert(door_init(&other) == MSTLO_OK);
    assert(door_step(&other, 0, &shut, tally, NULL) == MSTLO_OK);
    ++*(int *)calls;
}

static void callbacks_params_and_copies(void)
{
    int calls = 0, failures = 0;
    assert(door_init(&door) == MSTLO_OK && door.params.wide == 0.5);
    assert(door_step(&door, 0, &shut, reenter, &calls) == MSTLO_OK && calls == 2);
    assert(door_reset(&door) == MSTLO_OK && door.params.wide == 2);

    other = door;
    other.params.wide = 0.5;
    assert(door_step(&door, 0, &wide, tally, &failures) == MSTLO_OK);
    assert(door_advance(&door, SECONDS(4), tally, &failures) == MSTLO_OK && failures == 0);
    assert(door_step(&other, 0, &wide, tally, &failures) == MSTLO_OK);
    assert(door_advance(&other, SECONDS(4), tally, &failures) == MSTLO_OK && failures == 1);
}

static void keep_switch(void *values, const switch_verdict *verdict)
{
    ((bool *)values)[verdict->property] = verdict->value;
}

static void keep_interval(void *values, const rosi_switch_verdict *verdict)
{
    ((rosi_switch_interval *)values)[verdict->property] = verdict->value;
}

static void count_bare(void *calls, const bare_verdict *verdict)
{
    *(int *)calls += verdict->value;
}

static void names(void)
{
    static switch_monitor monitor;
    static rosi_switch_monitor rosi;
    static bare_monitor bare;
    bool holds[SWITCH_NUM_PROPERTIES] = { false, true, false };
    rosi_switch_interval margins[ROSI_SWITCH_NUM_PROPERTIES];
    int calls = 0;

    switch_row row = { .int__ = 3, .int_ = 1.5, .class_ = -1, .errno_ = -1, ._2_fast = 1 };
    assert(switch_init(&monitor) == MSTLO_OK && monitor.params.double_ == 2);
    assert(switch_tick(&monitor, &row, keep_switch, holds) == MSTLO_OK);
    assert(holds[SWITCH_PROPERTY_DEFAULT] && !holds[SWITCH_PROPERTY_COUNT] && holds[2]);
    assert(strcmp(switch_property_name(2), "\xc3\xa9 */ ?" "?/ %s") == 0);
    assert(strcmp(switch_property_name(3), "?") == 0);

    rosi_switch_row stamped = { .int__ = 3, .int_ = 1.5 };
    assert(rosi_switch_init(&rosi) == MSTLO_OK);
    assert(rosi_switch_step(&rosi, 7, &stamped, keep_interval, margins) == MSTLO_OK);
    assert(margins[0].lower == 0.5f && margins[0].upper == 0.5f);
    assert(rosi_switch_step(&rosi, 2 * SWITCH_PERIOD_NS, &stamped, keep_interval, margins) ==
           MSTLO_OFF_PERIOD);
    assert(rosi_switch_fill_gap(&rosi, 2 * SWITCH_PERIOD_NS, 0, keep_interval, margins) == MSTLO_OFF_PERIOD);
    assert(rosi_switch_fill_gap(&rosi, 2 * SWITCH_PERIOD_NS, 1, keep_interval, margins) == MSTLO_OK);
    assert(rosi_switch_step(&rosi, 2 * SWITCH_PERIOD_NS, &stamped, keep_interval, margins) == MSTLO_OK);

    assert(bare_init(&bare) == MSTLO_OK);
    assert(bare_tick(&bare, &(bare_row){ 0 }, count_bare, &calls) == MSTLO_OK && calls == 1);
    assert(DOOR_HORIZON_NS == SECONDS(3) && DOOR_MIN_GAP_NS == SECONDS(1));
    assert(BARE_HORIZON_NS == SECONDS(1));
}

static void keep_gears(void *values, const gears_verdict *verdict)
{
    ((bool *)values)[verdict->property] = verdict->value;
}

static void states(void)
{
    static gears_monitor monitor;
    bool holds[GEARS_NUM_PROPERTIES];
    const gears_row good = { .door = true, .speed = 12, .mode = GEARS_MODE_LOW_POWER,
                             .gears_mode_ = GEARS_ALARM_LOUD, .lever = GEARS_LEVER_TEXT_PARK_2 };
    gears_row row = good;

    assert(gears_init(&monitor) == MSTLO_OK);
    assert(gears_tick(&monitor, &row, keep_gears, holds) == MSTLO_OK);
    assert(holds[GEARS_PROPERTY_SLOW] && holds[GEARS_PROPERTY_SHUT] && holds[GEARS_PROPERTY_PARKED]);
    row.mode = GEARS_MODE_AUTO;
    row.lever = gears_lever_text_from("parking");
    assert(gears_tick(&monitor, &row, keep_gears, holds) == MSTLO_OK);
    assert(!holds[GEARS_PROPERTY_SLOW] && !holds[GEARS_PROPERTY_SHUT] && !holds[GEARS_PROPERTY_PARKED]);

    gears_row bad[] = { good, good, good, good, good, good };
    bad[0].mode = 2;
    bad[1].mode = INT32_MIN;
    bad[2].gears_mode_ = 0;
    bad[3].lever = 5;
    bad[4].lever = gears_lever_text_from(NULL);
    memset(&bad[5].horn, 2, 1);
    for (size_t k = 0; k < sizeof bad / sizeof *bad; k++) {
        assert(gears_tick(&monitor, &bad[k], keep_gears, holds) == MSTLO_NOT_A_STATE);
        assert(!holds[GEARS_PROPERTY_SLOW]);
    }

    assert(gears_tick_partial(&monitor, &bad[0], NULL, keep_gears, holds) == MSTLO_NOT_A_STATE);
    assert(gears_tick_partial(&monitor, &bad[0], &(gears_missing_){ .mode = true }, keep_gears, holds) == MSTLO_OK);
    assert(!holds[GEARS_PROPERTY_SLOW] && holds[GEARS_PROPERTY_PARKED]);

    assert(GEARS_MISSING_NOTHING == 0);
    assert(GEARS_MODE_DEFAULT == -3 && GEARS_NUM_PROPERTIES_ == 0);
    assert(strcmp(gears_mode_name(7), "LowPower") == 0 && strcmp(gears_alarm_name(0), "?") == 0);
    assert(gears_lever_text_from("park") == GEARS_LEVER_TEXT_PARK);
    assert(gears_lever_text_from("other") == GEARS_LEVER_TEXT_OTHER_3);
    assert(gears_lever_text_from("\"*/\xc3\xa9") == 4);
    assert(gears_lever_text_from("par") == GEARS_LEVER_TEXT_OTHER);
}

int main(void)
{
    misuse();
    bad_rows();
    partial_rows();
    callbacks_params_and_copies();
    names();
    states();
    puts("done");
    return 0;
}
