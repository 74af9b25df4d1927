// The C++ classes: lambdas, chrono's times, copies and exceptions.
#include <cassert>
#include <cmath>
#include <cstdio>
#include <stdexcept>
#include <vector>

extern "C" {
#include "door.h"
}
#include "gears.h"
#include "rosi_door.h"
#include "switch.h"

using namespace std::chrono_literals;
using Seconds = std::chrono::duration<double>;

static const door_row shut{0.1, 0.01}, wide{1, 0.01};

static_assert(mstlo::Time(2min).ns == 120'000'000'000);
static_assert(mstlo::Time(Seconds(0.3)).ns == 300'000'000);
static_assert(mstlo::Time(Seconds(-1.0000000016)).ns == -1'000'000'002);
static_assert(mstlo::Time(std::chrono::duration<uint32_t, std::milli>(4'000'000'000)).ns ==
              4'000'000'000'000'000);
// Thirty years of cycles at 168 MHz.
static_assert(mstlo::Time(std::chrono::duration<uint64_t, std::ratio<1, 168'000'000>>(
                              168'000'000'000'000'000))
                  .ns == 1'000'000'000'000'000'000);
static_assert(!mstlo::Time(3'000'000h).fits && !mstlo::Time(-3'000'000h).fits);
static_assert(!mstlo::Time(std::chrono::duration<uint64_t, std::nano>(UINT64_MAX)).fits);

static void ignore(const door_verdict &) {}

static void times_and_copies()
{
    mstlo::door monitor;
    std::vector<std::chrono::nanoseconds> failures;
    auto keep = [&](const door_verdict &verdict) {
        if (!verdict.value) {
            failures.push_back(verdict.time());
        }
    };
    assert(monitor.step(Seconds(NAN), shut, keep) == MSTLO_TIME_OVERFLOW);
    assert(monitor.step(1500ms, wide, keep) == MSTLO_OK);
    mstlo::door copy = monitor;
    assert(monitor.step(Seconds(2.5), shut, keep) == MSTLO_OK && failures.empty());
    assert(copy.advance(std::chrono::steady_clock::time_point(5s), keep) == MSTLO_OK);
    assert(failures.size() == 1 && failures[0] == 1500ms);

    door_missing no_gap{};
    no_gap.gap = true;
    assert(monitor.step_partial(4s, wide, no_gap, keep) == MSTLO_OK);
    assert(monitor.advance(9s, keep) == MSTLO_OK && failures.size() == 1);

    void (*none)(const door_verdict &) = nullptr;
    assert(monitor.finish(none) == MSTLO_NULL_POINTER);
    assert(monitor.finish(ignore) == MSTLO_OK && monitor.reset() == MSTLO_OK);
}

static void exceptions()
{
    mstlo::door monitor;
    int calls = 0;
    try {
        (void)monitor.step(0s, shut, [&](auto) {
            assert(monitor.reset() == MSTLO_IN_CALLBACK);
            throw ++calls;
        });
        assert(false);
    } catch (int first) {
        assert(first == 1 && calls == 2);
    }
    assert(monitor.step(1s, shut, [n = 0](auto &) mutable noexcept { n++; }) == MSTLO_OK);
}

static void rosi_and_keywords()
{
    mstlo::rosi_door monitor;
    monitor.params().wide = 0.75;
    assert(monitor.step(0s, {1, 0.01}, [](auto &) {}) == MSTLO_OK);
    rosi_door_interval open{};
    double nominal = 0;
    monitor.oldest_open([&](const rosi_door_verdict &verdict) { open = verdict.value; });
    monitor.nominal([&](const rosi_door_nominal_verdict &verdict) { nominal = verdict.value; });
    assert(open.lower == -0.25 && std::isinf(open.upper) && nominal == -0.25);

    mstlo::switch_ keyword;
    int calls = 0;
    assert(keyword.params().new_ == 1);
    assert(keyword.tick({}, [&](auto &) { calls++; }) == MSTLO_OK && calls == 3);
}

static void states()
{
    mstlo::gears monitor;
    gears_row row{};
    row.gears_mode_ = GEARS_ALARM_QUIET;
    assert(monitor.tick(row, [](auto &) {}) == MSTLO_OK);
    row.mode = static_cast<gears_mode>(100);
    assert(monitor.tick(row, [](auto &) {}) == MSTLO_NOT_A_STATE);
}

int main()
{
    times_and_copies();
    exceptions();
    rosi_and_keywords();
    states();
    std::puts("done");
}
