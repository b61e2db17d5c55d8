"""The limits that all kinds of plots share."""

# So many charts fit on a page.
MAX_CHARTS = 6
# The formats have so many different markers.
MAX_CURVES = 16
# Shorter times are noise, and zero has no place on a logarithmic axis.
MIN_SECONDS = 0.01
# A run whose error is above this is still far off. Its bound and estimate do not shape a plot.
LARGEST_SHOWN_ERROR = 0.05
