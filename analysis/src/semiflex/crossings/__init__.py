"""Count the crossings of filaments from their frames alone, sharing nothing with the solver.

`motion` gives the way from one frame to the next, `neighbours` finds the elements that may meet on
it, and `linking` finds where two such elements do meet. Where the way is not known exactly,
`encounters` adds up the meetings that belong together, and marks those that a move round a tip
could explain. `folds` sets apart the elements that have doubled back on themselves, and
`box` knows the periodic images.
"""

from semiflex.crossings.count import Crossing, CrossingCount, count_crossings

__all__ = ["Crossing", "CrossingCount", "count_crossings"]
