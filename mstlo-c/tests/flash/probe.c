/* The least firmware around one monitor, as examples/cortex-m/size-probe is in Rust. It is
   measured, and never run. */
#include "phi2.h"

static volatile float sensor;

#ifdef WITH_MONITOR
static phi2_monitor monitor;

static void keep(void *user, const phi2_verdict *verdict)
{
    __asm__ volatile("" : : "r"(user), "r"(verdict) : "memory");
}
#endif

void reset(void)
{
#ifdef WITH_MONITOR
    phi2_init(&monitor);
#endif
    for (;;) {
        phi2_row row = { sensor };
        __asm__ volatile("" : : "r"(&row) : "memory");
#ifdef WITH_MONITOR
        __asm__ volatile("" : : "r"(phi2_tick(&monitor, &row, keep, NULL)));
#ifdef Rosi
        phi2_open(&monitor, keep, NULL);
#endif
#endif
    }
}
