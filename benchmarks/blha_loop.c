/* The loop that benchmarks/blha.py times. As a generator does, it sets the coupling for each event. */
#include "blha.h"

void events(int count, const int *labels, const double *momenta, double *results) {
    const double alpha_s = 0.118, zero = 0, mu = 125;
    double accuracy;
    int status;
    for (int i = 0; i < count; i++) {
        OLP_SetParameter("alphas", &alpha_s, &zero, &status);
        OLP_EvalSubProcess2(labels + i, momenta + 20 * i, &mu, results + 4 * i, &accuracy);
    }
}
