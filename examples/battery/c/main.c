/* Guards an hour of a simulated battery pack, as src/main.rs does in Rust. */
#include <stdio.h>

#include "battery.h"

static battery_monitor monitor;

static bool during(uint32_t second, uint32_t start, uint32_t end)
{
    return start <= second && second < end;
}

/* A charge at 50 A, with a fault of each kind. */
static void read_pack(uint32_t second, battery_row *row, battery_missing *missing)
{
    for (int i = 0; i < 96; i++) {
        row->cell[i] = i == 17 && during(second, 1200, 1260) ? 4.3f : 3.7f;
    }
    /* A loose wire is no sample, so it raises no alarm and blinds no other property. */
    missing->cell[40] = during(second, 600, 610);
    row->charging = during(second, 60, 3000);
    row->amps = row->charging ? 50.0f : 0.0f;
    row->status = during(second, 2000, 2005) ? 0x80000001 : 1;
    row->beat = (uint8_t)(during(second, 3300, 3310) ? 3300 : second);
}

static void on_alarm(void *user, const battery_alarm *alarm)
{
    (void)user;
    if (alarm->kind != MSTLO_ALARM_RAISED) {
        printf("%s failed from %.0f s until %.0f s\n", battery_property_name(alarm->property),
               (double)alarm->start_ns / 1e9, (double)alarm->end_ns / 1e9);
    }
}

int main(void)
{
    static battery_row row;
    static battery_missing missing;
    mstlo_status status = battery_init(&monitor);

    for (uint32_t second = 0; second < 3600 && status == MSTLO_OK; second++) {
        read_pack(second, &row, &missing);
        status = battery_step_partial(&monitor, second * INT64_C(1000000000), &row, &missing, on_alarm, NULL);
    }
    if (status != MSTLO_OK) {
        fprintf(stderr, "%s\n", mstlo_status_text(status));
        return 1;
    }
    return battery_reset_with(&monitor, on_alarm, NULL);
}
