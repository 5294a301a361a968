/* A camera's figures from its data set, by the photon transfer method of EMVA 1288: the variance of
 * a signal grows with its mean, by the gain. */
#pragma once

#include "analysis/photon_transfer/data_set.h"
#include "analysis/photon_transfer/survey.h"

/* In codes. */
typedef struct {
    const Stack *stack;
    double mean, variance;
    double signal; /* the mean, less that of a dark image */
} TransferPoint;

/* A figure that the set cannot give is NaN. */
typedef struct {
    int32_t width, height, bit_depth;
    Survey survey;

    double codes_per_e, black_codes, dark_variance;
    double standard_codes_per_e; /* by the standard's straight line, as data sheets quote it */
    double read_noise_e, saturation_e;
    double prnu, nonlinearity; /* shares */
    double dark_e_per_s;       /* at the set's own temperature */
    int64_t hot_pixels, dead_pixels;

    GArray *points;      /* of TransferPoint: the bright ones, by their signal */
    GPtrArray *warnings; /* static */
} PhotonTransfer;

/* The result points into the set. Call photon_transfer_clear even if this fails. */
bool photon_transfer_fit(PhotonTransfer *fit, const DataSet *set, GError **error);
void photon_transfer_clear(PhotonTransfer *fit);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(PhotonTransfer, photon_transfer_clear)

/* The mean and the variance that the fitted sensor gives for that charge, below saturation. */
TransferPoint photon_transfer_model(const PhotonTransfer *fit, double charge_e);
