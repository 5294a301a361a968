/* Linear least squares with a few unknowns. */
#pragma once

#include <glib.h>
#include <stdint.h>

enum { MOST_TERMS = 7 };

/* Start it with its count of terms, and the rest zeroed. */
typedef struct {
    int32_t terms;
    double gram[MOST_TERMS][MOST_TERMS], products[MOST_TERMS];
    double factors[MOST_TERMS]; /* the answer */
} Fit;

/* One observation: the value should be the sum of the terms times their factors. */
static inline void fit_add(Fit *fit, const double *terms, double value, double weight)
{
    for (int32_t row = 0; row < fit->terms; row++) {
        const double weighted = weight * terms[row];
        fit->products[row] += weighted * value;
        for (int32_t column = row; column < fit->terms; column++)
            fit->gram[row][column] += weighted * terms[column];
    }
}

/* A term that adds nothing to those before it gets a factor of 0. It uses the sums up. */
void fit_solve(Fit *fit);

static inline double fit_value(const Fit *fit, const double *terms)
{
    double sum = 0;
    for (int32_t i = 0; i < fit->terms; i++)
        sum += fit->factors[i] * terms[i];
    return sum;
}

/* Of an array of doubles, which it sorts. 0 if that is empty. */
double fit_median(GArray *values);
