/* From reset to `main`, with output and the exit status sent to the debugger or QEMU. */
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

extern char data_start[], data_end[], data_image[], bss_start[], bss_end[];
void initialise_monitor_handles(void);
int main(void);

void reset(void)
{
    volatile uint32_t *coprocessor_access = (volatile uint32_t *)0xE000ED88;
    *coprocessor_access |= 0xFu << 20; /* the FPU */
    __asm__ volatile("dsb; isb");

    memcpy(data_start, data_image, (size_t)(data_end - data_start));
    memset(bss_start, 0, (size_t)(bss_end - bss_start));
    initialise_monitor_handles();
    int status = main();
    fflush(stdout);
    _exit(status);
}

static void fault(void)
{
    _exit(3);
}

__attribute__((section(".vectors"), used))
static void (*const vectors[])(void) = { reset, fault, fault };
