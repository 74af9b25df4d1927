#include <stdio.h>

#include "oven.h"

static oven_monitor monitor;

static void on_verdict(void *user, const oven_verdict *verdict)
{
    (void)user;
    printf("%s at %g s: %s\n", oven_property_name(verdict->property),
           (double)verdict->time_ns / 1e9, verdict->value ? "holds" : "FAILS");
}

int main(void)
{
    const double readings[] = { 181.5, 262, 258, 255, 240 };

    oven_init(&monitor);
    for (int64_t k = 0; k < 5; k++) {
        oven_row row = { .temperature = readings[k] };
        mstlo_status status = oven_step(&monitor, k * 2000000000, &row, on_verdict, NULL);
        if (status != MSTLO_OK) {
            fprintf(stderr, "%s\n", mstlo_status_text(status));
            return 1;
        }
    }
    return 0;
}
