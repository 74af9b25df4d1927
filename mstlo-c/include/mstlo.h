/* What the headers of all mstlo monitors share. */
#ifndef MSTLO_H
#define MSTLO_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* An enum whose type has 32 bits, even under -fshort-enums, and may hold any of them. */
#ifdef __cplusplus
#define MSTLO_ENUM(name) enum name : int32_t
#define MSTLO_CAST(type, value) static_cast<type>(value)
#else
#define MSTLO_ENUM(name) \
    typedef int32_t name; \
    enum name
#define MSTLO_CAST(type, value) ((type)(value))
#endif

/* For a C99 compiler that has neither form, define this as its own. */
#ifndef MSTLO_ALIGNED
#if defined(__cplusplus)
#define MSTLO_ALIGNED(bytes) alignas(bytes)
#elif defined(_MSC_VER)
#define MSTLO_ALIGNED(bytes) __declspec(align(bytes))
#elif defined(__STDC_VERSION__) && __STDC_VERSION__ >= 201112L
#define MSTLO_ALIGNED(bytes) _Alignas(bytes)
#else
#define MSTLO_ALIGNED(bytes) __attribute__((aligned(bytes)))
#endif
#endif

/* Stops the compiler, naming `claim`, unless it holds. */
#ifdef __cplusplus
#define MSTLO_CHECK(claim, holds) static_assert(holds, #claim)
#else
#define MSTLO_CHECK(claim, holds) typedef char claim[(holds) ? 1 : -1]
#endif

/** The most rows that one call of `tick_block` takes. */
#define MSTLO_BLOCK_ROWS 1024

/**
 * The result of a call. One that is not MSTLO_OK has changed nothing and reported nothing, but for
 * MSTLO_NO_SAMPLE_YET, and the rows that `fill_gap` or `tick_block` took before one was refused.
 */
MSTLO_ENUM(mstlo_status) {
    MSTLO_OK = 0,
    MSTLO_NULL_POINTER = 1,
    MSTLO_NOT_INITIALIZED = 2,
    MSTLO_IN_CALLBACK = 3,
    MSTLO_NOT_A_STATE = 4,
    MSTLO_NAN_SIGNAL = 5,
    MSTLO_UNDEFINED = 6,
    MSTLO_TIME_NOT_RISING = 7,
    MSTLO_TOO_CLOSE = 8,
    MSTLO_OFF_PERIOD = 9,
    MSTLO_TIME_OVERFLOW = 10,
    MSTLO_FINISHED = 11,
    MSTLO_REFUSED = 12,
    MSTLO_NO_SAMPLE_YET = 13,
    MSTLO_BLOCK_FULL = 14
};

/** What a status means. It is never NULL. */
static inline const char *mstlo_status_text(mstlo_status status)
{
    switch (status) {
    case MSTLO_OK: return "ok";
    case MSTLO_NULL_POINTER: return "the monitor, the row or the callback is a null pointer";
    case MSTLO_NOT_INITIALIZED: return "the monitor is used before its init";
    case MSTLO_IN_CALLBACK: return "the monitor is called from inside its own callback";
    case MSTLO_NOT_A_STATE: return "a state or a bool of the row is out of range";
    case MSTLO_NAN_SIGNAL: return "a signal is NaN";
    case MSTLO_UNDEFINED: return "an expression is NaN at this row, as 0 / 0 is";
    case MSTLO_TIME_NOT_RISING: return "the time is not after the last one";
    case MSTLO_TOO_CLOSE: return "the row is closer to the last one than min_gap";
    case MSTLO_OFF_PERIOD: return "the gap to the last row is not within 25% of the period";
    case MSTLO_TIME_OVERFLOW: return "the time, with the spec's windows, overflows 64-bit nanoseconds";
    case MSTLO_FINISHED: return "the monitor has finished; reset it to start again";
    case MSTLO_REFUSED: return "the monitor refused the input";
    case MSTLO_NO_SAMPLE_YET: return "the row is kept but not judged: a signal has had no sample yet";
    case MSTLO_BLOCK_FULL: return "a block takes at most MSTLO_BLOCK_ROWS rows";
    default: return "not a status of mstlo";
    }
}

/* Firmware may have no strcmp. */
static inline bool mstlo_is_same_text(const char *one, const char *other)
{
    for (; *one == *other; one++, other++) {
        if (*one == '\0') {
            return true;
        }
    }
    return false;
}

/** What an alarm says of a violation. */
MSTLO_ENUM(mstlo_alarm_kind) {
    /** It has begun. */
    MSTLO_ALARM_RAISED = 0,
    /** It is over. */
    MSTLO_ALARM_CLEARED = 1,
    /** The trace has finished, or been reset, while it lasts. */
    MSTLO_ALARM_UNRESOLVED = 2
};

/* The classes need C++17 and its library. Define MSTLO_NO_CLASSES to leave them out. */
#if defined(__cplusplus) && !defined(MSTLO_NO_CLASSES) && \
    (__cplusplus >= 201703L || (defined(_MSVC_LANG) && _MSVC_LANG >= 201703L))
#if __has_include(<chrono>)
#define MSTLO_HAS_CLASSES 1
extern "C++" {
#include <chrono>
#include <exception>
#include <ratio>
#include <type_traits>

namespace mstlo {

/** Any std::chrono duration, or a time point as the time since its clock's epoch. */
class Time {
public:
    /** A float is rounded to the nearest nanosecond, and a finer count towards zero. */
    template <class Count, class Unit>
    constexpr Time(std::chrono::duration<Count, Unit> time) noexcept
    {
        using Scale = std::ratio_divide<Unit, std::nano>;
        if constexpr (std::is_floating_point_v<Count>) {
            using Wide = std::common_type_t<Count, double>;
            const Wide exact = static_cast<Wide>(time.count()) * Scale::num / Scale::den;
            fits = exact > -0x1p63 && exact < 0x1p63;
            if (fits) {
                ns = static_cast<int64_t>(exact);
                const Wide rest = exact - static_cast<Wide>(ns);
                ns += (rest >= 0.5) - (rest <= -0.5);
            }
        } else {
            // Dividing first keeps a fast counter, such as a CPU's cycles, from overflowing.
            using Wide = std::conditional_t<std::is_signed_v<Count>, int64_t, uint64_t>;
            constexpr Wide num = Scale::num, den = Scale::den, most = INT64_MAX / Scale::num;
            const Wide count = time.count(), whole = count / den;
            fits = whole < most;
            if constexpr (std::is_signed_v<Count>) {
                fits = fits && whole > -most;
            }
            if (fits) {
                ns = static_cast<int64_t>(whole * num + count % den * num / den);
            }
        }
    }

    template <class Clock, class Duration>
    constexpr Time(std::chrono::time_point<Clock, Duration> time) noexcept
        : Time(time.time_since_epoch())
    {
    }

    int64_t ns = 0;
    bool fits = false;
};

namespace detail {

/* Calls a C function with `handler` as its callback. No exception may pass through the monitor,
   so the first is kept, and thrown once the call has reported everything. */
template <class Report, class Handler, class Function, class... Arguments>
mstlo_status call(Handler &handler, Function function, Arguments... arguments)
{
    if constexpr (std::is_pointer_v<Handler>) {
        if (handler == nullptr) {
            return MSTLO_NULL_POINTER;
        }
    }
#if defined(__cpp_exceptions) || defined(_CPPUNWIND)
    if constexpr (!std::is_nothrow_invocable_v<Handler &, const Report &>) {
        std::exception_ptr first;
        auto catching = [&](const Report &report) noexcept {
            try {
                handler(report);
            } catch (...) {
                first = first ? first : std::current_exception();
            }
        };
        const mstlo_status status = call<Report>(catching, function, arguments...);
        if (first) {
            std::rethrow_exception(first);
        }
        return status;
    } else
#endif
    {
        auto object = [&](const Report &report) { handler(report); };
        auto callback = [](void *user, const Report *report) noexcept {
            (*static_cast<decltype(object) *>(user))(*report);
        };
        return function(arguments..., callback, &object);
    }
}

} // namespace detail
} // namespace mstlo
}
#endif
#endif

#endif
