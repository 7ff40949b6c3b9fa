"""The colours of figures and reports."""

GREY = "#777777"

# From Okabe and Ito's palette and Paul Tol's muted one, both safe for colour-blind readers.
CLASS_COLOURS = (
    "#0072B2",
    "#D55E00",
    "#009E73",
    "#CC79A7",
    "#E69F00",
    "#56B4E9",
    "#332288",
    "#999933",
    "#882255",
)

# For a report's further classes. They differ from those above, but not for every reader.
MORE_COLOURS = "#8C510A", "#DDCC77", "#AA44DD", "#44DDCC", "#E0115F", "#7FD13B"
