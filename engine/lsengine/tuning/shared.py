"""Tuning constants that serve the same purpose in many places."""


class SharedTuning:
    """For all stages. A step reads an entry or a word of a bitset, and takes nanoseconds."""

    # Compiled code cannot be interrupted, so it returns to Python after this many steps.
    steps_per_slice: int = 5_000_000
    # Less work than this is done sooner than it is handed to other threads.
    least_steps_for_threads: int = 4_000_000
    # A person takes this for no delay, so a stop is looked for, or progress shown, only this often.
    poll_seconds: float = 0.05
    # A large array is taken in chunks of this many entries, which stay in the processor's cache.
    entries_per_chunk: int = 2**17
    # A table that only makes a method quicker may take this many bytes.
    spare_bytes: int = 10**8

    # An effort that was too small grows by this factor, so that the last try is most of the cost.
    growth: int = 2
    # A stretch of work is this share of all before it. So stretches are few, and the last is short.
    stretch_share: float = 0.25
    # What the iterates did lately is weak evidence, and changes a penalty by this factor at most.
    largest_step: float = 4.0
    # A residual that falls to this share of what it was is still making headway.
    good_reduction: float = 0.8

    # Where numbers serve as scales or scores, each is raised by this share, as many tend to 0.
    damping: float = 0.1
    # Coefficients that differ by more than this factor do not fit one scale: the solver's error in
    # the large ones would hide the small ones. Changing it changes the rows of some programs.
    widest_range: int = 1024
    # Below this relative error, the rounding of float32 shows in an iteration.
    float32_accuracy: float = 2e-5


SHARED = SharedTuning()
