#include "core/number.h"

#include <locale.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#ifdef __APPLE__
#include <xlocale.h>
#endif

bool pc_parse_real(const char *text, double *value) {
    if (!*text || text[strspn(text, "0123456789+-.eE")])
        return false;
    const locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!plain)
        return false;
    char *end;
    const locale_t before = uselocale(plain);
    *value = strtod(text, &end);
    uselocale(before);
    freelocale(plain);
    return !*end && isfinite(*value);
}

double pc_round_to_digits(double value, int digits) {
    enum { EXACT_POWERS = 22 };
    if (value == 0 || !isfinite(value))
        return value;
    const int decimals = digits - 1 - (int)floor(log10(fabs(value)));
    if (abs(decimals) > EXACT_POWERS)
        return value;
    const long double scale = pow(10, abs(decimals));
    return decimals > 0 ? (double)nearbyintl(value * scale) / (double)scale
                        : (double)(nearbyintl(value / scale) * scale);
}
