/* A program's own calls must reach its C library, and not Rust's helpers of the same names. */
#include <errno.h>
#include <math.h>

#include "functions.h"

static functions_monitor monitor;
static volatile double number = -8;

int main(void)
{
    errno = 0;
    bool sets_errno = isnan(sqrt(number)) && errno == EDOM;
    bool links = fmod(number, 3) == -2 && cbrt(number) == -2;
    return functions_init(&monitor) != MSTLO_OK || !sets_errno || !links;
}
