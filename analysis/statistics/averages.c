#include "analysis/statistics/averages.h"

#include <gsl/gsl_cdf.h>
#include <math.h>

#include "core/suggest.h"

static double onto_axis(double value, bool geometric) {
    return geometric ? log(value) : value;
}

static double off_axis(double place, bool geometric) {
    return geometric ? exp(place) : place;
}

pc_average pc_average_of(pc_reals values, bool geometric, double confidence) {
    double sum = 0, squares = 0;
    int count = 0;
    for (int i = 0; i < values.count; i++)
        if (!isnan(values.values[i])) {
            sum += onto_axis(values.values[i], geometric);
            count++;
        }
    const double centre = count ? sum / count : NAN;
    for (int i = 0; i < values.count; i++)
        if (!isnan(values.values[i]))
            squares += pow(onto_axis(values.values[i], geometric) - centre, 2);
    const double sd = count > 1 ? sqrt(squares / (count - 1)) : NAN, error = sd / sqrt(count);
    const double reach = count > 1 ? error * gsl_cdf_tdist_Qinv((1 - confidence) / 2, count - 1) : NAN;
    return (pc_average){
        .mean = {off_axis(centre, geometric), off_axis(centre - reach, geometric), off_axis(centre + reach, geometric)},
        .minus_se = off_axis(centre - error, geometric),
        .plus_se = off_axis(centre + error, geometric),
        .sd = sd,
        .count = count};
}

percept_status pc_mean_choose(pc_mean_kind wanted, double lowest, bool suits, bool *geometric, percept_error *err) {
    if (wanted == PC_GEOMETRIC && lowest <= 0)
        return pc_refuse(err,
                         "a geometric mean needs values above 0, and one is %g; levels that are logarithms take "
                         "--mean arithmetic",
                         lowest);
    *geometric = wanted == PC_GEOMETRIC || (wanted == PC_MEAN_THAT_SUITS && suits && lowest > 0);
    return PERCEPT_OK;
}

bool pc_names_logarithms(const char *column) {
    return pc_has_word(column, "log*|ln|lg|db*|decibel*");
}
