/* Replays calls on the monitor whose number is the argument. The test writes subjects.h. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

static void print(int property, int64_t start, int64_t end, double lower, double upper)
{
    printf("%d %" PRId64 " %" PRId64 " %.17g %.17g\n", property, start, end, lower, upper);
}

static void read_numbers(double *numbers, int count)
{
    for (int index = 0; index < count; index++) {
        if (scanf("%lf", &numbers[index]) != 1) {
            abort();
        }
    }
}

#if defined(ROSI)
#define PRINT(r) print(r->property, r->time_ns, r->time_ns, r->value.lower, r->value.upper)
#elif defined(SPANS)
#define PRINT(r) print(r->property, r->start_ns, r->end_ns, r->value, r->value)
#elif defined(ALARMS)
#define PRINT(r) \
    print(r->property, r->start_ns, r->end_ns, r->kind == MSTLO_ALARM_RAISED, \
          r->kind == MSTLO_ALARM_CLEARED)
#else
#define PRINT(r) print(r->property, r->time_ns, r->time_ns, r->value, r->value)
#endif

/* Rust's debug assertions name this, though nothing unwinds. */
void rust_eh_personality(void)
{
    abort();
}

#include "subjects.h"

int main(int count, char **arguments)
{
    if (count != 2) {
        return 2;
    }
    subjects[atoi(arguments[1])]();
    return 0;
}
