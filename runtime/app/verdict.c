#include "app/verdict.h"

#include <stdio.h>

Verdict verdict_on_step(const Simulation *s, const Report *report) {
    Verdict verdict = {""};
    double Co_lim = input_real(input_root(s->input), "output/Co_lim");
    const double *at = report->not_finite ? report->not_finite_at : report->Co_at;
    char place[96];
    snprintf(place, sizeof place, s->fem->dim == 3 ? "(%.4g, %.4g, %.4g)" : "(%.4g, %.4g)", at[0],
             at[1], at[2]);
    if (report->not_finite)
        snprintf(verdict.text, sizeof verdict.text, "%s is not finite (NaN) near %s",
                 report->not_finite, place);
    else if (Co_lim > 0 && report->Co > Co_lim)
        snprintf(verdict.text, sizeof verdict.text,
                 "the Courant number is %.3g near %s, above Co_lim = %g", report->Co, place,
                 Co_lim);
    else if (flow_failure(s->flow))
        snprintf(verdict.text, sizeof verdict.text, "%s; the Courant number peaks at %.3g near %s",
                 flow_failure(s->flow), report->Co, place);
    else if (timestep_has_collapsed(&s->timestep, s->clock.dt, greater_courant(report)))
        snprintf(verdict.text, sizeof verdict.text,
                 "the time step has collapsed, with a speed of %.3g near %s; if the flow is right, "
                 "set time/adaptive/dt_min",
                 report->max_u, place);
    return verdict;
}

PetscErrorCode verdict_give_up(Simulation *s, const Report *report, const Verdict *verdict) {
    PetscCall(output_failure(s->output, &s->clock, report));
    fail(EXIT_RUN_FAILED, NOWHERE, "the run failed in step %d, at t = %.9g with dt = %g: %s",
         s->clock.it, s->clock.t, s->clock.dt, verdict->text);
}
