#include "analysis/quality/fit.h"

/* Gaussian elimination on the upper triangle, which is stable for normal equations. */
void fit_solve(Fit *fit)
{
    double least_pivots[MOST_TERMS];
    for (int32_t i = 0; i < fit->terms; i++)
        least_pivots[i] = 1e-11 * fit->gram[i][i];
    for (int32_t pivot = 0; pivot < fit->terms; pivot++) {
        if (fit->gram[pivot][pivot] <= least_pivots[pivot])
            fit->gram[pivot][pivot] = 0;
        for (int32_t row = pivot + 1; fit->gram[pivot][pivot] > 0 && row < fit->terms; row++) {
            const double share = fit->gram[pivot][row] / fit->gram[pivot][pivot];
            fit->products[row] -= share * fit->products[pivot];
            for (int32_t column = row; column < fit->terms; column++)
                fit->gram[row][column] -= share * fit->gram[pivot][column];
        }
    }
    for (int32_t row = fit->terms - 1; row >= 0; row--) {
        double rest = fit->products[row];
        for (int32_t column = row + 1; column < fit->terms; column++)
            rest -= fit->gram[row][column] * fit->factors[column];
        fit->factors[row] = fit->gram[row][row] > 0 ? rest / fit->gram[row][row] : 0;
    }
}

static gint compare_doubles(gconstpointer a, gconstpointer b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

double fit_median(GArray *values)
{
    g_array_sort(values, compare_doubles);
    return values->len ? (g_array_index(values, double, (values->len - 1) / 2) +
                          g_array_index(values, double, values->len / 2)) /
                             2
                       : 0;
}
