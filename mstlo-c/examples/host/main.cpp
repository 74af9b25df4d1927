#include <iostream>

#include "oven.h"

int main()
{
    using namespace std::chrono_literals;

    static mstlo::oven monitor;
    monitor.params().limit = 200;

    auto on_verdict = [](const oven_verdict &verdict) {
        if (!verdict.value) {
            std::cout << oven_property_name(verdict.property) << " fails at "
                      << verdict.time() / 1ms << " ms\n";
        }
    };
    mstlo_status status = monitor.step(1500ms, {210.0}, on_verdict);
    if (status == MSTLO_OK) {
        status = monitor.advance(7s, on_verdict); // the sensor says nothing new
    }
    return status;
}
