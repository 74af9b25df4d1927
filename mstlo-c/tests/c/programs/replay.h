/* Defines SUBJECT(replay), which makes the calls that standard input lists and prints the results.
   The including file defines SUBJECT, SIGNALS, PARAMS, ROW, SET_PARAMS, PRINT and the flags below. */

static void SUBJECT(print)(void *user, const SUBJECT(verdict) *report)
{
    (void)user;
    PRINT(report);
}

#ifdef ROSI
static void SUBJECT(print_nominal)(void *user, const SUBJECT(nominal_verdict) *report)
{
    (void)user;
    print(report->property, report->time_ns, report->time_ns, report->value, report->value);
}
#endif

static void SUBJECT(replay)(void)
{
    /* On the heap, so that the sanitizer guards both of its ends. */
    SUBJECT(monitor) *monitor = calloc(1, sizeof *monitor);
    mstlo_status status = SUBJECT(init)(monitor);
    char call;
    int64_t time;
    while (scanf(" %c %" SCNd64, &call, &time) == 2) {
        double v[SIGNALS + PARAMS + 1];
        switch (call) {
        case 's':
            read_numbers(v, SIGNALS + PARAMS);
            SET_PARAMS;
#ifdef TICKED
            status = SUBJECT(tick)(monitor, &(SUBJECT(row))ROW, SUBJECT(print), NULL);
#else
            status = SUBJECT(step)(monitor, time, &(SUBJECT(row))ROW, SUBJECT(print), NULL);
#endif
            break;
#ifdef TIMED
        case 'a': status = SUBJECT(advance)(monitor, time, SUBJECT(print), NULL); break;
#endif
#ifdef ROSI
        case 'o': status = SUBJECT(open)(monitor, SUBJECT(print), NULL); break;
        case 'l': status = SUBJECT(oldest_open)(monitor, SUBJECT(print), NULL); break;
        case 'n': status = SUBJECT(nominal)(monitor, SUBJECT(print_nominal), NULL); break;
#endif
        case 'f': status = SUBJECT(finish)(monitor, SUBJECT(print), NULL); break;
        case 'r': status = SUBJECT(reset)(monitor); break;
        default: abort();
        }
        printf("= %d\n", status == MSTLO_OK);
    }
    free(monitor);
}

#undef SUBJECT
#undef SIGNALS
#undef PARAMS
#undef ROW
#undef SET_PARAMS
#undef TICKED
#undef TIMED
