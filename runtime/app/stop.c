#include "app/stop.h"

#include <math.h>
#include <signal.h>
#include <stddef.h>

#include "base/log.h"
#include "base/world.h"

enum { OUT_OF_TIME = 1000 }; /* above the number of any signal */

static volatile sig_atomic_t received;
static double longest_step_s; /* fades, so that one slow step is forgotten */

static void note_signal(int number) {
    received = number;
}

static void handle(int number, void (*handler)(int), int flags) {
    struct sigaction action = {.sa_flags = SA_RESTART | flags};
    action.sa_handler = handler;
    sigemptyset(&action.sa_mask);
    sigaction(number, &action, NULL);
}

void stop_install(void) {
    handle(SIGTERM, note_signal, 0);
    handle(SIGUSR1, note_signal, 0);
    handle(SIGINT, note_signal, (int)SA_RESETHAND); /* a second Ctrl-C does not wait */
    /* A closed terminal pipe or a limit on file size then fails the write, not the process. */
    handle(SIGPIPE, SIG_IGN, 0);
    handle(SIGXFSZ, SIG_IGN, 0);
}

bool stop_requested(double elapsed_s, double step_s, double max_wall_time) {
    /* Leave time for the next step, and as much again for the checkpoint. */
    longest_step_s = fmax(step_s, 0.9 * longest_step_s);
    bool late = max_wall_time > 0 && elapsed_s + 2 * longest_step_s >= max_wall_time;
    int reason = (int)world_max(late ? OUT_OF_TIME : received);
    if (reason == OUT_OF_TIME)
        log_info("Stopping, to stay within max_wall_time = %g s", max_wall_time);
    else if (reason)
        log_info("Stopping on %s",
                 reason == SIGTERM ? "SIGTERM" : (reason == SIGINT ? "SIGINT" : "SIGUSR1"));
    return reason != 0;
}

PetscErrorCode stop_ignore(void) {
    PetscCall(PetscPopSignalHandler()); /* or PetscFinalize would, and restore the defaults */
    handle(SIGTERM, SIG_IGN, 0);
    handle(SIGUSR1, SIG_IGN, 0);
    handle(SIGPIPE, SIG_IGN, 0);
    return 0;
}
